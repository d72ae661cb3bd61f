package main

import (
	"fmt"
	"log"
	"time"

	"rimeid"
)

func main() {
	ids, err := rimeid.NewGenerator()
	for err == nil && ids.Status().PossibleDuplicates == 0 {
		time.Sleep(10 * time.Millisecond)
		_, err = ids.NextID()
	}
	if err == nil {
		_, err = ids.NextID()
	}
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(ids.Status().PossibleDuplicates)
	ids.Close()
}
