package rimeid

// #include "calls.h"
import "C"

import (
	"runtime"
	"slices"
)

// A TextGenerator makes rising IDs such as usr_0VBFDQz4A1Rtntu09sbf, with no state and no node to
// assign.
type TextGenerator struct {
	handle *handle[*C.rimeid_text_generator]
}

// NewTextGenerator builds a text generator from any of [WithProfile] and [WithTextNode].
func NewTextGenerator(options ...Option) (*TextGenerator, error) {
	h, err := build(options,
		func(all *C.rimeid_options, out **C.rimeid_text_generator, e errorOut) C.rimeid_code {
			return C.rimeid_text_generator_new(all, out, e)
		},
		func(pointer *C.rimeid_text_generator) { C.rimeid_text_generator_free(pointer) })
	if err != nil {
		return nil, err
	}
	return &TextGenerator{h}, nil
}

// NextID returns the next ID. The prefix is empty, or 1 to 8 characters of a-z and 0-9 that start
// with a letter.
func (g *TextGenerator) NextID(prefix string) (string, error) {
	out := C.next_text_id(g.handle.get(), chars(prefix), length(prefix))
	runtime.KeepAlive(g.handle)
	return goString(out.text[:]), takeError(out.error)
}

// NextIDs returns count rising IDs, at most 10,000,000.
func (g *TextGenerator) NextIDs(count int, prefix string) ([]string, error) {
	const rows, size = 256, C.RIMEID_TEXT_ID_SIZE
	return batch(count, func(ids []string) error {
		texts := make([][size]C.char, max(1, min(count, rows)))
		fill := func(count int) error {
			return call(g.handle, func(e errorOut) C.rimeid_code {
				return C.rimeid_text_generator_fill(g.handle.get(), chars(prefix), length(prefix),
					&texts[0][0], size, C.size_t(count), e)
			})
		}
		if count == 0 {
			return fill(0) // The prefix is checked all the same.
		}
		for chunk := range slices.Chunk(ids, rows) {
			if err := fill(len(chunk)); err != nil {
				return err
			}
			for i := range chunk {
				chunk[i] = goString(texts[i][:])
			}
		}
		return nil
	})
}

// Prefixed returns the generator with its prefix fixed.
func (g *TextGenerator) Prefixed(prefix string) IDGenerator[string] {
	return IDGeneratorFunc[string](func() (string, error) { return g.NextID(prefix) })
}

// Profile returns the profile of the IDs.
func (g *TextGenerator) Profile() Profile {
	profile, _ := result(g.handle, func(out *C.rimeid_profile, e errorOut) C.rimeid_code {
		return C.rimeid_text_generator_profile(g.handle.get(), out, e)
	})
	return goProfile(profile)
}

// Node returns the two characters of the node. It fails only without secure randomness.
func (g *TextGenerator) Node() (string, error) {
	return textResult(g.handle, func(text *C.char, size C.size_t, e errorOut) C.rimeid_code {
		return C.rimeid_text_generator_node(g.handle.get(), text, size, e)
	})
}
