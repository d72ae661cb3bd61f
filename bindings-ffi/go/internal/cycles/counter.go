//go:build (amd64 || arm64) && gc

// Package cycles reads the counter that the core's gate does. It stands apart because a package
// that uses cgo can't hold Go assembly.
package cycles

// Exists is whether Read works on this platform.
const Exists = true

// Read returns the processor's cycle counter.
func Read() uint64
