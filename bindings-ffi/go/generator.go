package rimeid

// #include "calls.h"
import "C"

import (
	"iter"
	"runtime"
	"unsafe"
)

// A Generator makes unique, rising IDs. Share one, or build as many as you like: the state belongs
// to the layout and node, not to the object.
type Generator struct {
	handle  *handle[*C.rimeid_generator]
	layout  *Layout
	view    *view
	waiting *waitingRoom
}

// NewGenerator builds a generator. An option that is not given comes from its RIMEID_* variable,
// or has its default. With a coordinator it waits for a lease: see [NewGeneratorContext].
func NewGenerator(options ...Option) (*Generator, error) {
	h, err := build(options,
		func(all *C.rimeid_options, out **C.rimeid_generator, e errorOut) C.rimeid_code {
			return C.rimeid_generator_new(all, out, e)
		},
		func(pointer *C.rimeid_generator) { C.rimeid_generator_free(pointer) })
	if err != nil {
		return nil, err
	}
	layout, err := newLayout(nil, func(_ *C.rimeid_options, out **C.rimeid_layout, e errorOut) C.rimeid_code {
		defer runtime.KeepAlive(h)
		return C.rimeid_generator_layout(h.get(), out, e)
	})
	if err != nil {
		return nil, err
	}
	return &Generator{h, layout, newView(h, layout.placement), new(waitingRoom)}, nil
}

// NextID returns the next ID. It sleeps if the tick is full, or if the clock is behind and the
// policy is to wait.
func (g *Generator) NextID() (ID, error) {
	if id, taken := g.view.take(); taken {
		return id, nil
	}
	return g.nextIDInC()
}

func (g *Generator) nextIDInC() (ID, error) {
	id := C.next_id_instantly(C.uintptr_t(uintptr(unsafe.Pointer(g.handle.get()))))
	runtime.KeepAlive(g.handle)
	if id != 0 {
		return ID(id), nil
	}
	var awaited C.uint64_t
	err := g.waiting.call(g.handle, func(e errorOut) C.rimeid_code {
		return C.rimeid_generator_next_id(g.handle.get(), &awaited, e)
	})
	return ID(awaited), err
}

// NextIDString returns the next ID in decimal.
func (g *Generator) NextIDString() (string, error) {
	id, err := g.NextID()
	if err != nil {
		return "", err
	}
	return id.String(), nil
}

// TryNextID never waits. Where NextID would, it fails with [ErrSequenceExhausted] or
// [ErrClockRegression], and the [Error] says when to retry.
func (g *Generator) TryNextID() (ID, error) {
	if id, taken := g.view.take(); taken {
		return id, nil
	}
	out := C.try_next_id(g.handle.get())
	runtime.KeepAlive(g.handle)
	return ID(out.id), takeError(out.error)
}

// NextIDs returns count rising IDs, at most 10,000,000.
func (g *Generator) NextIDs(count int) ([]ID, error) { return batch(count, g.Fill) }

// Fill writes rising IDs to all of ids. After an error it may be partly written.
func (g *Generator) Fill(ids []ID) error {
	start := (*C.uint64_t)(unsafe.Pointer(unsafe.SliceData(ids)))
	return g.waiting.call(g.handle, func(e errorOut) C.rimeid_code {
		return C.rimeid_generator_fill(g.handle.get(), start, C.size_t(len(ids)), e)
	})
}

// IDs yields IDs, each drawn when it is asked for. It ends only after yielding an error.
func (g *Generator) IDs() iter.Seq2[ID, error] { return endless(g.NextID) }

// Parse splits an ID of the generator's layout into its fields.
func (g *Generator) Parse(id ID) (parts Parts, err error) {
	err = g.layout.parseInto(&parts, id)
	return
}

// Layout returns the layout of the IDs.
func (g *Generator) Layout() *Layout { return g.layout }

// Node returns the node that the IDs carry. A leased one can change.
func (g *Generator) Node() int {
	node, _ := result(g.handle, func(out *C.uint32_t, e errorOut) C.rimeid_code {
		return C.rimeid_generator_node(g.handle.get(), out, e)
	})
	return int(node)
}

// Status returns the scope, health and counts, as they are now.
func (g *Generator) Status() Status[ID] {
	core, _ := result(g.handle, func(out *C.rimeid_status, e errorOut) C.rimeid_code {
		return C.rimeid_generator_status(g.handle.get(), out, C.sizeof_rimeid_status, e)
	})
	status := goStatus(core, ID(core.last_id))
	g.view.addTo(&status)
	return status
}

// Close makes every later draw, and any that is waiting, fail with [ErrClosed], and is safe while
// others draw and more than once. The last generator on a lease gives it up, waiting up to 2 s.
// Close always returns nil.
func (g *Generator) Close() error {
	C.rimeid_generator_close(g.handle.get())
	runtime.KeepAlive(g.handle)
	return nil
}
