package rimeid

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
	// PossibleDuplicates counts the times that another process was found to have held the leased
	// node while IDs were drawn. Each is logged as an error, with the IDs to check.
	PossibleDuplicates uint64 `json:"possible_duplicates"`
}
