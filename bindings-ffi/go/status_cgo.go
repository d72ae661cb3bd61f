package rimeid

// #include <rimeid.h>
import "C"

import "time"

var scopes = map[C.rimeid_scope]Scope{
	C.RIMEID_SCOPE_PROCESS: ScopeProcess,
	C.RIMEID_SCOPE_HOST:    ScopeHost,
	C.RIMEID_SCOPE_FLEET:   ScopeFleet,
}

func goStatus[T any](status C.rimeid_status, lastID T) Status[T] {
	var leaseExpiresAt time.Time
	if status.lease_expires_at_ms != 0 {
		leaseExpiresAt = goTime(status.lease_expires_at_ms)
	}
	return Status[T]{
		Scope:              scopes[status.scope],
		Node:               int(status.node),
		Healthy:            bool(status.healthy),
		LastID:             lastID,
		ClockGap:           time.Duration(status.clock_gap_ms) * time.Millisecond,
		LeaseExpiresAt:     leaseExpiresAt,
		IDs:                uint64(status.ids),
		FullTicks:          uint64(status.full_ticks),
		ClockRegressions:   uint64(status.clock_regressions),
		Errors:             uint64(status.errors),
		PossibleDuplicates: uint64(status.possible_duplicates),
	}
}
