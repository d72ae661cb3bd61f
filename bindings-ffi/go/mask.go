package rimeid

// #include <rimeid.h>
import "C"

import (
	"runtime"
	"unsafe"
)

// A Mask shuffles the IDs of a layout with a key, reversibly, so that they show neither time nor
// volume. Masked IDs fit the same column and can't collide, but don't sort.
type Mask struct{ handle *handle[*C.rimeid_mask] }

// NewMask builds a mask from a random key of 16 to 1,024 bytes. A nil layout is that of [NextID].
func NewMask(key []byte, layout *Layout) (*Mask, error) {
	defer runtime.KeepAlive(layout)
	h, err := build(nil,
		func(_ *C.rimeid_options, out **C.rimeid_mask, e errorOut) C.rimeid_code {
			start := unsafe.Pointer(unsafe.SliceData(key))
			return C.rimeid_mask_new(start, C.size_t(len(key)), layout.pointer(), out, e)
		},
		func(pointer *C.rimeid_mask) { C.rimeid_mask_free(pointer) })
	if err != nil {
		return nil, err
	}
	return &Mask{h}, nil
}

// Mask returns the masked form of an ID.
func (m *Mask) Mask(id ID) (ID, error) {
	masked, err := result(m.handle, func(out *C.uint64_t, e errorOut) C.rimeid_code {
		return C.rimeid_mask_mask(m.handle.get(), C.uint64_t(id), out, e)
	})
	return ID(masked), err
}

// Unmask returns the ID behind a masked one. Every number that fits the layout unmasks to some ID.
func (m *Mask) Unmask(masked ID) (ID, error) {
	id, err := result(m.handle, func(out *C.uint64_t, e errorOut) C.rimeid_code {
		return C.rimeid_mask_unmask(m.handle.get(), C.uint64_t(masked), out, e)
	})
	return ID(id), err
}

// A HybridMask is a [Mask] for hybrid IDs.
type HybridMask struct {
	handle *handle[*C.rimeid_hybrid_mask]
}

// NewHybridMask is [NewMask] for hybrid IDs. A nil layout has the default widths.
func NewHybridMask(key []byte, layout *HybridLayout) (*HybridMask, error) {
	defer runtime.KeepAlive(layout)
	h, err := build(nil,
		func(_ *C.rimeid_options, out **C.rimeid_hybrid_mask, e errorOut) C.rimeid_code {
			start := unsafe.Pointer(unsafe.SliceData(key))
			return C.rimeid_hybrid_mask_new(start, C.size_t(len(key)), layout.pointer(), out, e)
		},
		func(pointer *C.rimeid_hybrid_mask) { C.rimeid_hybrid_mask_free(pointer) })
	if err != nil {
		return nil, err
	}
	return &HybridMask{h}, nil
}

// Mask returns the masked form of an ID.
func (m *HybridMask) Mask(id HybridID) (HybridID, error) {
	return hybridResult(m.handle, func(out *C.rimeid_hybrid_id, e errorOut) C.rimeid_code {
		return C.rimeid_hybrid_mask_mask(m.handle.get(), id.toC(), out, e)
	})
}

// Unmask returns the ID behind a masked one.
func (m *HybridMask) Unmask(masked HybridID) (HybridID, error) {
	return hybridResult(m.handle, func(out *C.rimeid_hybrid_id, e errorOut) C.rimeid_code {
		return C.rimeid_hybrid_mask_unmask(m.handle.get(), masked.toC(), out, e)
	})
}
