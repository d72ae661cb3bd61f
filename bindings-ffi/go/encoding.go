package rimeid

// An Encoding is a way to write an ID as text.
type Encoding string

const (
	// Decimal is digits, unpadded.
	Decimal Encoding = "decimal"
	// Base32 is Crockford's alphabet. It sorts, and is safe in case-insensitive columns.
	Base32 Encoding = "base32"
	// Base62 is 0-9A-Za-z. It sorts by byte, and needs a binary collation.
	Base62 Encoding = "base62"
	// Hex is 0-9a-f. It sorts.
	Hex Encoding = "hex"
	// Base62LowerFirst is 0-9a-zA-Z, unpadded, as npm's hybrid-id-generator writes it.
	Base62LowerFirst Encoding = "base62_lower_first"
)
