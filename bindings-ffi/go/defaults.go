package rimeid

// #include "calls.h"
import "C"

import "sync/atomic"

var builtDefault atomic.Pointer[Generator]

// defaultGenerator remembers no failure, so a later call can succeed. It holds no lock, since a
// log handler that is called meanwhile may itself ask for an ID.
func defaultGenerator() (*Generator, error) {
	if g := builtDefault.Load(); g != nil {
		return g, nil
	}
	var g *Generator
	err := buildingDefault.run(func() (err error) {
		if g = builtDefault.Load(); g != nil {
			return nil
		}
		if g, err = NewGenerator(); err == nil && !builtDefault.CompareAndSwap(nil, g) {
			g.Close()
			g = builtDefault.Load()
		}
		return err
	})
	return g, err
}

var buildingDefault = newWaitingRoom()

// NextID returns the next ID of a generator that the RIMEID_* variables configure at the first call.
func NextID() (ID, error) {
	g, err := defaultGenerator()
	if err != nil {
		return 0, err
	}
	return g.NextID()
}

// NextIDString returns [NextID] in decimal.
func NextIDString() (string, error) {
	g, err := defaultGenerator()
	if err != nil {
		return "", err
	}
	return g.NextIDString()
}

// Parse splits an ID in the layout of [NextID], and needs no node and no state. For text, call
// [ParseID] first; for another layout, use [Layout.Parse].
func Parse(id ID) (Parts, error) {
	if g := builtDefault.Load(); g != nil {
		return g.Parse(id)
	}
	return goParts(C.parse_by_default(C.uint64_t(id)))
}
