package rimeid

// #include "calls.h"
import "C"

import (
	"iter"
	"runtime"
	"unsafe"
)

// A HybridGenerator makes unique IDs of time, node, random bits and sequence. Those of one
// millisecond are in no order.
type HybridGenerator struct {
	handle  *handle[*C.rimeid_hybrid_generator]
	layout  *HybridLayout
	waiting *waitingRoom
}

// NewHybridGenerator is [NewGenerator] for hybrid IDs. In place of a layout and an epoch it takes
// the widths of [NewHybridLayout], and also [WithMonotonic] and [WithMaskKey].
func NewHybridGenerator(options ...Option) (*HybridGenerator, error) {
	h, err := build(options,
		func(all *C.rimeid_options, out **C.rimeid_hybrid_generator, e errorOut) C.rimeid_code {
			return C.rimeid_hybrid_generator_new(all, out, e)
		},
		func(pointer *C.rimeid_hybrid_generator) { C.rimeid_hybrid_generator_free(pointer) })
	if err != nil {
		return nil, err
	}
	layout, err := newHybridLayout(nil, func(_ *C.rimeid_options, out **C.rimeid_hybrid_layout, e errorOut) C.rimeid_code {
		defer runtime.KeepAlive(h)
		return C.rimeid_hybrid_generator_layout(h.get(), out, e)
	})
	if err != nil {
		return nil, err
	}
	return &HybridGenerator{h, layout, new(waitingRoom)}, nil
}

// NextID returns the next ID, and sleeps as [Generator.NextID] does.
func (g *HybridGenerator) NextID() (HybridID, error) {
	out := C.next_hybrid_id_instantly(g.handle.get())
	runtime.KeepAlive(g.handle)
	if out.taken {
		return goHybridID(out.id), nil
	}
	var id [1]HybridID
	err := g.Fill(id[:])
	return id[0], err
}

// NextIDString returns the next ID in decimal.
func (g *HybridGenerator) NextIDString() (string, error) {
	id, err := g.NextID()
	if err != nil {
		return "", err
	}
	return id.String(), nil
}

// TryNextID never waits, and fails as [Generator.TryNextID] does.
func (g *HybridGenerator) TryNextID() (HybridID, error) {
	return hybridResult(g.handle, func(out *C.rimeid_hybrid_id, e errorOut) C.rimeid_code {
		return C.rimeid_hybrid_generator_try_next_id(g.handle.get(), out, e)
	})
}

// NextIDs returns count IDs, at most 10,000,000.
func (g *HybridGenerator) NextIDs(count int) ([]HybridID, error) { return batch(count, g.Fill) }

// Fill writes IDs to all of ids. After an error it may be partly written.
func (g *HybridGenerator) Fill(ids []HybridID) error {
	// Both structs are the high half and then the low one.
	start := (*C.rimeid_hybrid_id)(unsafe.Pointer(unsafe.SliceData(ids)))
	return g.waiting.call(g.handle, func(e errorOut) C.rimeid_code {
		return C.rimeid_hybrid_generator_fill(g.handle.get(), start, C.size_t(len(ids)), e)
	})
}

// IDs yields IDs, each drawn when it is asked for. It ends only after yielding an error.
func (g *HybridGenerator) IDs() iter.Seq2[HybridID, error] { return endless(g.NextID) }

// Parse splits an ID into its fields, unmasking it first if the generator has a mask key.
func (g *HybridGenerator) Parse(id HybridID) (HybridParts, error) {
	return hybridParts(g.handle, func(out *C.rimeid_hybrid_parts, e errorOut) C.rimeid_code {
		return C.rimeid_hybrid_generator_parse(g.handle.get(), id.toC(), out, e)
	})
}

// IsValid is [HybridLayout.IsValid], unmasking the ID first if the generator has a mask key.
func (g *HybridGenerator) IsValid(id HybridID) bool {
	defer runtime.KeepAlive(g.handle)
	return bool(C.rimeid_hybrid_generator_is_valid(g.handle.get(), id.toC()))
}

// Layout returns the layout of the IDs.
func (g *HybridGenerator) Layout() *HybridLayout { return g.layout }

// Node returns the node that the IDs carry. A leased one can change.
func (g *HybridGenerator) Node() int {
	node, _ := result(g.handle, func(out *C.uint32_t, e errorOut) C.rimeid_code {
		return C.rimeid_hybrid_generator_node(g.handle.get(), out, e)
	})
	return int(node)
}

// Status returns the scope, health and counts, as they are now.
func (g *HybridGenerator) Status() Status[HybridID] {
	status, _ := result(g.handle, func(out *C.rimeid_status, e errorOut) C.rimeid_code {
		return C.rimeid_hybrid_generator_status(g.handle.get(), out, C.sizeof_rimeid_status, e)
	})
	return goStatus(status, HybridID{uint64(status.last_id_high), uint64(status.last_id)})
}

// Close is as [Generator.Close].
func (g *HybridGenerator) Close() error {
	C.rimeid_hybrid_generator_close(g.handle.get())
	runtime.KeepAlive(g.handle)
	return nil
}
