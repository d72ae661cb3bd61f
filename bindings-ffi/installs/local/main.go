package main

import (
	"fmt"
	"log"

	"rimeid"
)

func main() {
	id, err := rimeid.NextID()
	if err != nil {
		log.Fatal(err)
	}
	parts, err := rimeid.Parse(id)
	if err != nil {
		log.Fatal(err)
	}
	// It needs the system's randomness, also where there is no /dev.
	if _, err := rimeid.UUID7(); err != nil {
		log.Fatal(err)
	}
	fmt.Println("node", parts.Node)
}
