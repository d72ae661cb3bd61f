package rimeid

// #include <rimeid.h>
import "C"

import "time"

// A Scope is among whom a generator's IDs are unique.
type Scope string

const (
	// ScopeProcess is this process alone.
	ScopeProcess Scope = "process"
	// ScopeHost is every process that uses the same state folder.
	ScopeHost Scope = "host"
	// ScopeFleet is every process that uses the same coordinator and namespace.
	ScopeFleet Scope = "fleet"
)

var scopes = map[C.rimeid_scope]Scope{
	C.RIMEID_SCOPE_PROCESS: ScopeProcess,
	C.RIMEID_SCOPE_HOST:    ScopeHost,
	C.RIMEID_SCOPE_FLEET:   ScopeFleet,
}

// Status is a snapshot of a generator of IDs of type T. The counts are of that generator alone.
type Status[T any] struct {
	Scope Scope `json:"scope"`
	Node  int   `json:"node"`
	// Healthy is whether a call made now would get an ID.
	Healthy bool `json:"healthy"`
	// LastID is zero before the first.
	LastID T `json:"last_id,omitzero"`
	// ClockGap is how far the node's last ID is ahead of the clock, or 0.
	ClockGap time.Duration `json:"clock_gap_ns"`
	// LeaseExpiresAt is when the lease runs out unless renewed. It is zero outside a fleet.
	LeaseExpiresAt time.Time `json:"lease_expires_at,omitzero"`
	// IDs counts the IDs issued.
	IDs uint64 `json:"ids"`
	// FullTicks counts the ticks that a call found full.
	FullTicks uint64 `json:"full_ticks"`
	// ClockRegressions counts the times that the clock fell behind the last ID.
	ClockRegressions uint64 `json:"clock_regressions"`
	// Errors counts the draws that failed.
	Errors uint64 `json:"errors"`
}

func goStatus[T any](status C.rimeid_status, lastID T) Status[T] {
	var leaseExpiresAt time.Time
	if status.lease_expires_at_ms != 0 {
		leaseExpiresAt = goTime(status.lease_expires_at_ms)
	}
	return Status[T]{
		Scope:            scopes[status.scope],
		Node:             int(status.node),
		Healthy:          bool(status.healthy),
		LastID:           lastID,
		ClockGap:         time.Duration(status.clock_gap_ms) * time.Millisecond,
		LeaseExpiresAt:   leaseExpiresAt,
		IDs:              uint64(status.ids),
		FullTicks:        uint64(status.full_ticks),
		ClockRegressions: uint64(status.clock_regressions),
		Errors:           uint64(status.errors),
	}
}
