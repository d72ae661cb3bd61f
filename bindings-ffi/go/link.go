package rimeid

// In this checkout the C library comes from pkg-config. `make dist-go` replaces this file with one
// that links the archives which it puts in the module.

// #cgo pkg-config: rimeid-static
import "C"
