package rimeid

// #include <rimeid.h>
import "C"

import "iter"

// batch checks a count before anything is allocated for it.
func batch[T any](count int, fill func([]T) error) ([]T, error) {
	err := call(nil, func(e errorOut) C.rimeid_code { return C.rimeid_check_batch_size(C.int64_t(count), e) })
	if err != nil {
		return nil, err
	}
	ids := make([]T, count)
	if err := fill(ids); err != nil {
		return nil, err
	}
	return ids, nil
}

func endless[T any](next func() (T, error)) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for {
			if id, err := next(); !yield(id, err) || err != nil {
				return
			}
		}
	}
}
