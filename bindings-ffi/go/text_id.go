package rimeid

// #include <rimeid.h>
import "C"

import "time"

// TextParts is what a text ID holds.
type TextParts struct {
	// ID is the text, without white space around it.
	ID string `json:"id"`
	// Prefix is empty if there is none.
	Prefix  string  `json:"prefix"`
	Profile Profile `json:"profile"`
	// Timestamp is when the ID was made, in UTC.
	Timestamp time.Time `json:"timestamp"`
	Node      string    `json:"node"`
	Random    string    `json:"random"`
}

// ParseText splits a text ID into its fields, ignoring white space and byte-order marks around it.
func ParseText(text string) (TextParts, error) {
	parts, err := result(nil, func(out *C.rimeid_text_parts, e errorOut) C.rimeid_code {
		return C.rimeid_text_parse(chars(text), length(text), out, e)
	})
	if err != nil {
		return TextParts{}, err
	}
	return TextParts{
		ID:        goString(parts.id[:]),
		Prefix:    goString(parts.prefix[:]),
		Profile:   goProfile(parts.profile),
		Timestamp: goTime(parts.timestamp_ms),
		Node:      goString(parts.node[:]),
		Random:    goString(parts.random[:]),
	}, nil
}

// IsValidText reports whether text has the shape of a text ID and, unless prefix is empty, that
// prefix.
func IsValidText(text, prefix string) bool {
	return bool(C.rimeid_text_is_valid(chars(text), length(text), chars(prefix), length(prefix)))
}

// CompareText returns -1, 0 or 1 as a comes before, with or after b, whatever their prefixes.
func CompareText(a, b string) (int, error) {
	order, err := result(nil, func(out *C.int32_t, e errorOut) C.rimeid_code {
		return C.rimeid_text_compare(chars(a), length(a), chars(b), length(b), out, e)
	})
	return int(order), err
}
