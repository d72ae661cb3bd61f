module rimeid/benches

go 1.24

require (
	github.com/bwmarrin/snowflake v0.3.0
	github.com/google/uuid v1.6.0
	github.com/rs/xid v1.6.0
	rimeid v0.0.0
)

replace rimeid => ../../bindings-ffi/go
