// Asks the default generator until it gives an ID, and prints each error's code.
package main

import (
	"errors"
	"fmt"
	"time"

	"rimeid"
)

func main() {
	for {
		id, err := rimeid.NextID()
		if err == nil {
			fmt.Println(id)
			return
		}
		if errors.Is(err, rimeid.ErrCoordinatorUnavailable) {
			fmt.Println("COORDINATOR_UNAVAILABLE")
		}
		time.Sleep(10 * time.Millisecond)
	}
}
