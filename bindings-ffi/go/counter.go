package rimeid

// #include "calls.h"
import "C"

import "runtime"

// A Counter counts 1, 2, 3.
type Counter struct{ handle *handle[*C.rimeid_counter] }

// NewCounter builds a counter from any of [WithStart], [WithName] and [WithStateDir]. With a name
// it is shared by the host's processes, and survives restarts.
func NewCounter(options ...Option) (*Counter, error) {
	h, err := build(options,
		func(all *C.rimeid_options, out **C.rimeid_counter, e errorOut) C.rimeid_code {
			return C.rimeid_counter_new(all, out, e)
		},
		func(pointer *C.rimeid_counter) { C.rimeid_counter_free(pointer) })
	if err != nil {
		return nil, err
	}
	return &Counter{h}, nil
}

// NextID returns the next number. After 2^63 - 1 it fails with [ErrTimeExhausted].
func (c *Counter) NextID() (ID, error) {
	out := C.next_count(c.handle.get())
	runtime.KeepAlive(c.handle)
	return ID(out.id), takeError(out.error)
}
