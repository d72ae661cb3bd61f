// Package rimeid makes unique, time-ordered IDs that can't repeat across goroutines, processes,
// restarts and clock steps.
//
// [NextID] is configured by RIMEID_* variables, and a [Generator] by options. A [Layout] reads and
// composes IDs, and an [Encoding] writes them as text. The other kinds of ID come from
// [TextGenerator], [HybridGenerator], [UUID7], [UUID4] and [Counter]. Goroutines can share any of
// these.
//
// Every error is an [*Error], and [errors.Is] matches it with its [Code]. Warnings, such as of a
// clock that stepped back, go to the default logger of log/slog.
//
// The package links rimeid's C library statically, and so needs cgo. Without it, there are only the
// value types and the package client, which gets IDs from the service.
package rimeid
