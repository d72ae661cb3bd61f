package client

import (
	"context"

	"rimeid"
)

// Health is the state of the replica that answered. A service that wants credentials gives only
// Status to a client without them.
type Health struct {
	// Status is "healthy", "degraded" or "unhealthy".
	Status            string    `json:"status"`
	Datacenter        int       `json:"datacenter_id"`
	Worker            int       `json:"worker_id"`
	UptimeSeconds     int64     `json:"uptime_seconds"`
	IDsGenerated      uint64    `json:"ids_generated"`
	IDsPerSecond      float64   `json:"ids_per_second"`
	ClockDriftMs      int64     `json:"clock_drift_ms"`
	NTPSynchronized   bool      `json:"ntp_synchronized"`
	LastID            rimeid.ID `json:"last_id"`
	SequenceOverflows uint64    `json:"sequence_overflows"`
}

// Health asks the service how it is. "unhealthy" is an answer, not an error.
func (c *Client) Health(ctx context.Context) (Health, error) {
	var reply Health
	isWhole := func() bool { return reply.Status != "" }
	if err := c.call(ctx, request{path: "health", reply: &reply, isWhole: isWhole, answersWhenUnavailable: true}); err != nil {
		return Health{}, err
	}
	return reply, nil
}
