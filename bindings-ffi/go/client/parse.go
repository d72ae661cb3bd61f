package client

import (
	"context"
	"time"

	"rimeid"
)

// Parts is what the service reads in an ID, by its own layout.
type Parts struct {
	ID rimeid.ID
	// Timestamp is the start of the ID's tick, in UTC.
	Timestamp  time.Time
	Datacenter int
	// DatacenterName comes from the service's configuration, and may be empty.
	DatacenterName string
	Worker         int
	Sequence       int
	// Valid is false for an ID that is dated ahead of the service's clock.
	Valid bool
}

// Parse has the service split an ID into its fields.
func (c *Client) Parse(ctx context.Context, id rimeid.ID) (Parts, error) {
	var reply struct {
		ID         rimeid.ID
		Valid      bool
		Components *struct {
			TimestampMs    int64  `json:"timestamp_ms"`
			Datacenter     int    `json:"datacenter_id"`
			DatacenterName string `json:"datacenter_name"`
			Worker         int    `json:"worker_id"`
			Sequence       int
		}
	}
	isWhole := func() bool { return reply.ID == id && reply.Components != nil }
	if err := c.call(ctx, request{path: "parse?id=" + id.String(), reply: &reply, isWhole: isWhole}); err != nil {
		return Parts{}, err
	}
	fields := reply.Components
	return Parts{
		ID:             id,
		Timestamp:      time.UnixMilli(fields.TimestampMs).UTC(),
		Datacenter:     fields.Datacenter,
		DatacenterName: fields.DatacenterName,
		Worker:         fields.Worker,
		Sequence:       fields.Sequence,
		Valid:          reply.Valid,
	}, nil
}
