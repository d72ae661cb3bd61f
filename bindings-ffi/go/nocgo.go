//go:build !cgo

package rimeid

// Without the core, only plain digits are read.
func parsePastedID(text string) (ID, error) {
	return 0, errorf(ErrInvalidID, "%.64q is not an ID: without cgo it must be plain digits below 2^64", text)
}
