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
	fmt.Println("node", parts.Node)
}
