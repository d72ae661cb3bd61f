//go:build !((amd64 || arm64) && gc)

package cycles

// Exists is whether Read works on this platform.
const Exists = false

// Read returns 0.
func Read() uint64 { return 0 }
