package rimeid

import "time"

// Parts is what an [ID] holds.
type Parts struct {
	ID ID `json:"id"`
	// Timestamp is the start of the ID's tick, in UTC.
	Timestamp time.Time `json:"timestamp"`
	// Node is the whole node number: Datacenter is its top bits, and Worker the rest.
	Node       int `json:"node"`
	Datacenter int `json:"datacenter"`
	Worker     int `json:"worker"`
	// Sequence is the ID's place within its tick.
	Sequence int `json:"sequence"`
}
