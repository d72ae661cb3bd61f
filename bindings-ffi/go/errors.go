package rimeid

import (
	"fmt"
	"time"
)

// A Code is a kind of failure, and the sentinel that [errors.Is] finds in an error of that kind.
// Codes are permanent and the same in every language. Later releases may add some.
type Code string

const (
	// ErrInvalidConfig is an option that is unknown, out of range, or contradicts another.
	ErrInvalidConfig Code = "INVALID_CONFIG"
	// ErrInvalidID is a value that is not an ID of the layout or encoding.
	ErrInvalidID Code = "INVALID_ID"
	// ErrInvalidArgument is an argument, other than an ID, that is out of range.
	ErrInvalidArgument Code = "INVALID_ARGUMENT"
	// ErrClockRegression is a clock that is behind an ID already issued, or is not set.
	ErrClockRegression Code = "CLOCK_REGRESSION"
	// ErrSequenceExhausted is a tick with no sequence numbers left.
	ErrSequenceExhausted Code = "SEQUENCE_EXHAUSTED"
	// ErrTimeExhausted is a layout whose last tick has passed, or a counter at its end.
	ErrTimeExhausted Code = "TIME_EXHAUSTED"
	// ErrStateUnavailable is a state file, folder or source of randomness that can't be used.
	ErrStateUnavailable Code = "STATE_UNAVAILABLE"
	// ErrLeaseLost is a leased node that is no longer held.
	ErrLeaseLost Code = "LEASE_LOST"
	// ErrNodesExhausted is a pool in which every node is leased.
	ErrNodesExhausted Code = "NODES_EXHAUSTED"
	// ErrCoordinatorUnavailable is a coordinator that can't be reached.
	ErrCoordinatorUnavailable Code = "COORDINATOR_UNAVAILABLE"
	// ErrClosed is a generator that was closed.
	ErrClosed Code = "CLOSED"
)

// Error returns the code's name, such as "INVALID_ID".
func (c Code) Error() string { return string(c) }

// An Error is a failure with its details.
type Error struct {
	Code Code
	// Message names the value, the rule and the fix. It may change between releases.
	Message string
	// Retryable is whether the same call can succeed later with nothing changed.
	Retryable bool
	// RetryAfter is how long to wait before trying again, or 0 where that is not known.
	RetryAfter time.Duration
	// Err is the Go error behind this one, such as a context's, or nil.
	Err error
}

// Error returns the message.
func (e *Error) Error() string { return "rimeid: " + e.Message }

// Is reports whether target is the error's [Code].
func (e *Error) Is(target error) bool { return target == e.Code }

// Unwrap returns Err.
func (e *Error) Unwrap() error { return e.Err }

func errorf(code Code, format string, values ...any) error {
	return &Error{Code: code, Message: fmt.Sprintf(format, values...)}
}
