package rimeid

import (
	"database/sql/driver"
	"encoding/json"
	"strconv"
)

// An ID is a Snowflake ID. It is a string in JSON, whose numbers lose digits in JavaScript, and a
// BIGINT in database/sql.
//
// In a 64-bit layout an ID can be negative. Its text is unsigned all the same, and uint64(id) has
// the right order.
type ID int64

// maxDigits is the length of the largest ID in decimal.
const maxDigits = 20

// ParseID reads an ID in decimal, ignoring white space and byte-order marks around it.
func ParseID(text string) (ID, error) {
	// Plain digits mean the same in every reader, and are not worth a call into C.
	if len(text) <= maxDigits {
		if bits, err := strconv.ParseUint(text, 10, 64); err == nil {
			return ID(bits), nil
		}
	}
	return parsePastedID(text)
}

// String returns the ID in decimal, with no sign.
func (id ID) String() string { return strconv.FormatUint(uint64(id), 10) }

// MarshalText writes the ID as String does.
func (id ID) MarshalText() ([]byte, error) {
	return strconv.AppendUint(make([]byte, 0, maxDigits), uint64(id), 10), nil
}

// UnmarshalText reads the ID as [ParseID] does.
func (id *ID) UnmarshalText(text []byte) error { return assign(id, ParseID, string(text)) }

// UnmarshalJSON reads a string or a whole number. null changes nothing.
func (id *ID) UnmarshalJSON(data []byte) error { return assignJSON(id, ParseID, data) }

// Value returns the ID as an int64.
func (id ID) Value() (driver.Value, error) { return int64(id), nil }

// Scan reads an integer or its text. For a column that can be NULL, use sql.Null[ID].
func (id *ID) Scan(column any) error {
	switch number := column.(type) {
	case int64:
		*id = ID(number)
		return nil
	case uint64:
		*id = ID(number)
		return nil
	}
	return assignColumn(id, column, func(text string) (ID, error) {
		// A BIGINT holds an ID with bit 63 as a negative number, which some drivers give as text.
		if signed, err := strconv.ParseInt(text, 10, 64); err == nil && signed < 0 {
			return ID(signed), nil
		}
		return ParseID(text)
	})
}

// assign leaves target alone if text can't be read.
func assign[T any](target *T, parse func(string) (T, error), text string) error {
	parsed, err := parse(text)
	if err == nil {
		*target = parsed
	}
	return err
}

func assignJSON[T any](target *T, parse func(string) (T, error), data []byte) error {
	text := string(data)
	if text == "null" {
		return nil
	}
	// Anything but a string stays as it is written, so a number loses no digit.
	var unquoted string
	if len(data) > 0 && data[0] == '"' && json.Unmarshal(data, &unquoted) == nil {
		text = unquoted
	}
	return assign(target, parse, text)
}

func assignColumn[T any](target *T, column any, parse func(string) (T, error)) error {
	switch value := column.(type) {
	case string:
		return assign(target, parse, value)
	case []byte:
		return assign(target, parse, string(value))
	case float32, float64:
		return errorf(ErrInvalidID, "%v is a float, so it is already rounded: use an exact column", value)
	case nil:
		return errorf(ErrInvalidID, "NULL is not an ID: scan it into a sql.Null[%T]", *target)
	default:
		return errorf(ErrInvalidID, "a column of type %T can't be read as a %T", value, *target)
	}
}
