// Swagger UI would otherwise send the description to a validator on the network.
SwaggerUIBundle({ url: "/openapi.json", dom_id: "#docs", validatorUrl: null, deepLinking: true });
