package rimeid

// #include <rimeid.h>
import "C"

// with runs a C function with the encoding's number.
func (encoding Encoding) with(e errorOut, function func(C.rimeid_encoding) C.rimeid_code) C.rimeid_code {
	var number C.rimeid_encoding
	name := string(encoding)
	if code := C.rimeid_encoding_from_name(chars(name), length(name), &number, e); code != C.RIMEID_OK {
		return code
	}
	return function(number)
}

// Encode writes an ID as text. It fails only for an unknown encoding.
func Encode(id ID, encoding Encoding) (string, error) {
	return textResult(nil, func(text *C.char, size C.size_t, e errorOut) C.rimeid_code {
		return encoding.with(e, func(number C.rimeid_encoding) C.rimeid_code {
			return C.rimeid_encode(C.uint64_t(id), number, text, size, e)
		})
	})
}

// Decode reads an ID, ignoring white space and byte-order marks around it.
func Decode(text string, encoding Encoding) (ID, error) {
	id, err := result(nil, func(out *C.uint64_t, e errorOut) C.rimeid_code {
		return encoding.with(e, func(number C.rimeid_encoding) C.rimeid_code {
			return C.rimeid_decode(chars(text), length(text), number, out, e)
		})
	})
	return ID(id), err
}

func parsePastedID(text string) (ID, error) { return Decode(text, Decimal) }
