package rimeid

/*
#include <rimeid.h>

extern bool rimeidGoIsDone(uintptr_t handle);

// A handle is a small number, which Go must never see as a pointer.
static inline bool is_done(void *handle) { return rimeidGoIsDone((uintptr_t)handle); }

static inline void set_interrupt(rimeid_options *options, uintptr_t handle) {
    rimeid_options_set_interrupt(options, is_done, (void *)handle);
}
*/
import "C"

import (
	"context"
	"errors"
	"runtime/cgo"
	"slices"
)

// NewGeneratorContext is [NewGenerator] with a wait for the coordinator that ctx can end. The
// error then matches both [ErrCoordinatorUnavailable] and ctx's own. Once the generator is built,
// ctx has no effect on it.
func NewGeneratorContext(ctx context.Context, options ...Option) (*Generator, error) {
	return buildUntilDone(ctx, options, NewGenerator)
}

// NewHybridGeneratorContext is [NewGeneratorContext] for hybrid IDs.
func NewHybridGeneratorContext(ctx context.Context, options ...Option) (*HybridGenerator, error) {
	return buildUntilDone(ctx, options, NewHybridGenerator)
}

func buildUntilDone[G any](ctx context.Context, options []Option, build func(...Option) (*G, error)) (*G, error) {
	// Not ctx.Done, which makes its channel at the first call, in the caller's synctest bubble.
	asked := cgo.NewHandle(ctx)
	defer asked.Delete()
	interrupt := Option{func(all *C.rimeid_options) { C.set_interrupt(all, C.uintptr_t(asked)) }}
	generator, err := build(append(slices.Clip(options), interrupt)...)
	var failure *Error
	if errors.As(err, &failure) && failure.Code == ErrCoordinatorUnavailable {
		failure.Err = ctx.Err()
	}
	return generator, err
}

//export rimeidGoIsDone
func rimeidGoIsDone(handle C.uintptr_t) C.bool {
	return cgo.Handle(handle).Value().(context.Context).Err() != nil
}
