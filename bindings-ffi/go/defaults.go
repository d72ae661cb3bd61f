package rimeid

// #include "calls.h"
// #include "private.h"
import "C"

import "sync/atomic"

var builtDefault atomic.Pointer[Generator]

// defaultGenerator remembers no failure, so a later call can succeed. It holds no lock, since a
// log handler that is called meanwhile may itself ask for an ID.
func defaultGenerator() (*Generator, error) {
	if g := builtDefault.Load(); g != nil {
		return g, nil
	}
	buildingDefault.enter()
	defer buildingDefault.leave()
	if builtDefault.Load() == nil {
		g, err := NewGenerator(Option{func(all *C.rimeid_options) { C.rimeid_private_options_for_default(all) }})
		if err != nil {
			return nil, err
		}
		// The layout first, so that whoever gets an ID parses it in its own.
		defaultLayout.Store(g.layout)
		if !builtDefault.CompareAndSwap(nil, g) {
			g.Close()
			defaultLayout.Store(builtDefault.Load().layout)
		}
	}
	return builtDefault.Load(), nil
}

var buildingDefault waitingRoom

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
func Parse(id ID) (parts Parts, err error) {
	err = defaultLayout.Load().parseInto(&parts, id)
	return
}

// defaultLayout is unreadLayout until the variables have been read, for an ID or for Parse.
var defaultLayout atomic.Pointer[Layout]
var unreadLayout = &Layout{isDefault: true}

func init() { defaultLayout.Store(unreadLayout) }

func parseByDefault(id ID) (Parts, error) {
	parts, err := goParts(C.parse_by_default(C.uint64_t(id)))
	if err == nil && defaultLayout.Load() == unreadLayout {
		defaultLayout.CompareAndSwap(unreadLayout, &Layout{placement: placementOf(nil), isDefault: true})
	}
	return parts, err
}
