# Neo4j and the review page. From the repository's root:
#   export NEO4J_PASSWORD=$(openssl rand -hex 16) GRAPHRES_TOKEN=$(openssl rand -hex 16)
#   docker compose -f docker/compose.yaml up --build
# Keep both values: Neo4j takes its password once, when the volume is new.
name: graphres

services:
  neo4j:
    image: neo4j:2026.08.1-community
    environment:
      NEO4J_AUTH: neo4j/${NEO4J_PASSWORD:?set a password of 8 characters or more}
      NEO4J_server_http_enabled: "false"
      NEO4J_server_https_enabled: "false"
      # By default Neo4j sends usage reports and discovery broadcasts.
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_dbms_fleet__manager_enabled: "false"
      NEO4J_server_fleet__discovery_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
      NEO4J_server_bolt_telemetry_enabled: "false"
      # LOAD CSV then reads no file and no URL.
      NEO4J_dbms_security_allow__csv__import__from__file__urls: "false"
      NEO4J_internal_dbms_cypher__ip__blocklist: "0.0.0.0/0,::/0"
      NEO4J_db_tx__log_preallocate: "false"
      NEO4J_db_tx__log_rotation_retention__policy: keep_none
      NEO4J_server_memory_heap_max__size: ${GRAPHRES_HEAP:-1g}
      NEO4J_server_memory_pagecache_size: ${GRAPHRES_PAGE_CACHE:-1g}
    ports:
      - "127.0.0.1:7687:7687"
    volumes:
      - library:/data
    healthcheck:
      test: ["CMD", "bash", "-c", "exec 3<>/dev/tcp/127.0.0.1/7687"]
      interval: 3s
      retries: 60
    restart: unless-stopped

  web:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    command: ["serve", "--host", "0.0.0.0", "--port", "8000"]
    environment:
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_PASSWORD: ${NEO4J_PASSWORD}
      GRAPHRES_TOKEN: ${GRAPHRES_TOKEN:?set a long secret, which the page will ask for}
    ports:
      - "127.0.0.1:8000:8000"
    depends_on:
      neo4j:
        condition: service_healthy
    restart: unless-stopped

volumes:
  library:
