package rimeid

// An IDGenerator gives IDs of type T. Depend on it, and tests can pass a fake.
//
// A [Generator] and a [Counter] are each an IDGenerator[ID], a [HybridGenerator] is an
// IDGenerator[HybridID], and [TextGenerator.Prefixed] returns an IDGenerator[string].
type IDGenerator[T any] interface {
	NextID() (T, error)
}

// IDGeneratorFunc makes an [IDGenerator] of a function, such as [NextID] or [UUID7].
type IDGeneratorFunc[T any] func() (T, error)

// NextID calls f.
func (f IDGeneratorFunc[T]) NextID() (T, error) { return f() }
