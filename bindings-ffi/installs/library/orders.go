// Package orders stands for someone's library that imports rimeid.
package orders

import (
	"rimeid"
)

// Node returns the node of a new ID.
func Node() (int, error) {
	id, err := rimeid.NextID()
	if err != nil {
		return 0, err
	}
	parts, err := rimeid.Parse(id)
	return parts.Node, err
}
