"""How much one input may ask of the machine. Every limit is well above what real files need."""

MIB = 1 << 20

RECORD = 64 * MIB  # one record, or one line
AUTHORS = 50_000  # on one paper; the longest lists in print have about 15,000
NESTING = 256  # levels of JSON or XML that are sure to be read
ARCHIVES = 3  # archives inside archives
MEMBERS = 100_000  # files in one archive
EXPANSION = 200  # unpacked size over packed size; exports reach about 20
FREE_EXPANSION = 64 * MIB  # a file may always unpack to this much

# Neo4j indexes at most 8 kB of a value, and a character takes up to four bytes.
IDENTIFIER = 500
NAME = 1000
TITLE = 2000  # venues and affiliations too
