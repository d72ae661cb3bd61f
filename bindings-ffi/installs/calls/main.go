// Draws from two goroutines, and says whether the IDs were distinct and where they were made.
package main

import (
	"fmt"
	"log"
	"runtime"
	"slices"
	"sync"

	"rimeid"
)

func main() {
	const each = 100_000
	ids := make([]rimeid.ID, 2*each)
	var group sync.WaitGroup
	for share := range slices.Chunk(ids, each) {
		group.Add(1)
		go func() {
			defer group.Done()
			for i := range share {
				var err error
				if share[i], err = rimeid.NextID(); err != nil {
					log.Fatal(err)
				}
			}
		}()
	}
	group.Wait()
	slices.Sort(ids)
	if len(slices.Compact(ids)) < 2*each {
		log.Fatal("an ID came twice")
	}
	switch calls := runtime.NumCgoCall(); {
	case calls < each:
		fmt.Println("distinct, most in Go")
	case calls >= 2*each:
		fmt.Println("distinct, all in C")
	default:
		fmt.Println("distinct, with", calls, "calls into C")
	}
}
