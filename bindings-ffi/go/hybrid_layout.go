package rimeid

// #include <rimeid.h>
import "C"

import "runtime"

// A HybridLayout is the widths of a hybrid ID's fields. It never changes.
type HybridLayout struct {
	handle *handle[*C.rimeid_hybrid_layout]
	info   HybridLayoutInfo
}

// HybridLayoutInfo describes a [HybridLayout], from the top of the ID.
type HybridLayoutInfo struct {
	TimeBits     int
	NodeBits     int
	EntropyBits  int
	RandomBits   int
	SequenceBits int
	// Bits is their sum.
	Bits int
}

// NewHybridLayout builds the default layout, changed by any of [WithTimeBits], [WithNodeBits],
// [WithEntropyBits], [WithRandomBits] and [WithSequenceBits].
func NewHybridLayout(widths ...Option) (*HybridLayout, error) {
	return newHybridLayout(widths, func(all *C.rimeid_options, out **C.rimeid_hybrid_layout, e errorOut) C.rimeid_code {
		return C.rimeid_hybrid_layout_new(all, out, e)
	})
}

func newHybridLayout(widths []Option, create func(*C.rimeid_options, **C.rimeid_hybrid_layout, errorOut) C.rimeid_code) (*HybridLayout, error) {
	h, err := build(widths, create, func(pointer *C.rimeid_hybrid_layout) { C.rimeid_hybrid_layout_free(pointer) })
	if err != nil {
		return nil, err
	}
	info, err := result(h, func(out *C.rimeid_hybrid_layout_info, e errorOut) C.rimeid_code {
		return C.rimeid_hybrid_layout_describe(h.get(), out, C.sizeof_rimeid_hybrid_layout_info, e)
	})
	if err != nil {
		return nil, err
	}
	return &HybridLayout{h, HybridLayoutInfo{
		TimeBits:     int(info.time_bits),
		NodeBits:     int(info.node_bits),
		EntropyBits:  int(info.entropy_bits),
		RandomBits:   int(info.random_bits),
		SequenceBits: int(info.sequence_bits),
		Bits:         int(info.bits),
	}}, nil
}

func (l *HybridLayout) pointer() *C.rimeid_hybrid_layout {
	if l == nil {
		return nil
	}
	return l.handle.get()
}

// Info returns the layout's widths.
func (l *HybridLayout) Info() HybridLayoutInfo { return l.info }

// Parse splits an ID into its fields.
func (l *HybridLayout) Parse(id HybridID) (HybridParts, error) {
	return hybridParts(l, func(out *C.rimeid_hybrid_parts, e errorOut) C.rimeid_code {
		return C.rimeid_hybrid_layout_parse(l.pointer(), id.toC(), out, e)
	})
}

// IsValid reports whether the ID fits the layout and is dated at most a second ahead of the clock.
func (l *HybridLayout) IsValid(id HybridID) bool {
	defer runtime.KeepAlive(l)
	return bool(C.rimeid_hybrid_layout_is_valid(l.pointer(), id.toC()))
}

// IsValidRelaxed reports whether the ID fits the layout, whatever its date.
func (l *HybridLayout) IsValidRelaxed(id HybridID) bool {
	defer runtime.KeepAlive(l)
	return bool(C.rimeid_hybrid_layout_is_valid_relaxed(l.pointer(), id.toC()))
}

// Encode writes an ID as text. The encodings that pad do so to the layout's width.
func (l *HybridLayout) Encode(id HybridID, encoding Encoding) (string, error) {
	return textResult(l, func(text *C.char, size C.size_t, e errorOut) C.rimeid_code {
		return encoding.with(e, func(number C.rimeid_encoding) C.rimeid_code {
			return C.rimeid_hybrid_layout_encode(l.pointer(), id.toC(), number, text, size, e)
		})
	})
}

// Decode reads an ID that fits the layout, ignoring white space and byte-order marks around it.
func (l *HybridLayout) Decode(text string, encoding Encoding) (HybridID, error) {
	return hybridResult(l, func(out *C.rimeid_hybrid_id, e errorOut) C.rimeid_code {
		return encoding.with(e, func(number C.rimeid_encoding) C.rimeid_code {
			return C.rimeid_hybrid_layout_decode(l.pointer(), chars(text), length(text), number, out, e)
		})
	})
}
