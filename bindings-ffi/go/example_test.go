//go:build cgo

package rimeid_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"time"

	"rimeid"
)

func ExampleNewGenerator() {
	generator, err := rimeid.NewGenerator(rimeid.WithNode(7), rimeid.WithPreset("twitter"))
	if err != nil {
		log.Fatal(err)
	}
	defer generator.Close()

	id, err := generator.NextID()
	if err != nil {
		log.Fatal(err)
	}
	parts, err := generator.Parse(id)
	fmt.Println(parts.Node, err)
	// Output: 7 <nil>
}

func ExampleLayout_Parse() {
	discord, err := rimeid.NewLayout("discord")
	if err != nil {
		log.Fatal(err)
	}
	parts, err := discord.Parse(175928847299117063)
	fmt.Println(parts.Timestamp, parts.Sequence, err)
	// Output: 2016-04-30 11:18:25.796 +0000 UTC 7 <nil>
}

func ExampleLayout_Bounds() {
	layout, err := rimeid.NewLayout("default")
	if err != nil {
		log.Fatal(err)
	}
	day := time.Date(2025, 1, 1, 0, 0, 0, 0, time.UTC)
	fmt.Println(layout.Bounds(day, day.Add(24*time.Hour-time.Millisecond)))
	// Output: 132633958809600000 132996346675199999 <nil>
}

func ExampleID() {
	order, err := json.Marshal(struct{ ID rimeid.ID }{175928847299117063})
	fmt.Println(string(order), err)
	// Output: {"ID":"175928847299117063"} <nil>
}

func ExampleError() {
	_, err := rimeid.ParseID("1.75929E+17")
	var details *rimeid.Error
	if errors.Is(err, rimeid.ErrInvalidID) && errors.As(err, &details) {
		fmt.Println(details.Code, details.Retryable)
	}
	// Output: INVALID_ID false
}

func ExampleTextGenerator() {
	users, err := rimeid.NewTextGenerator()
	if err != nil {
		log.Fatal(err)
	}
	id, err := users.NextID("usr")
	fmt.Println(id[:4], len(id), err)
	// Output: usr_ 24 <nil>
}

func ExampleMask() {
	// A real key is random, and kept as a secret.
	mask, err := rimeid.NewMask([]byte("correct horse battery staple"), nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(mask.Mask(0))
	fmt.Println(mask.Unmask(2355836729620526608))
	// Output:
	// 2355836729620526608 <nil>
	// 0 <nil>
}

func ExampleIDGenerator() {
	placeOrder := func(ids rimeid.IDGenerator[rimeid.ID]) { fmt.Println(ids.NextID()) }

	// A counter is a fake that gives the same IDs in every run.
	fake, err := rimeid.NewCounter(rimeid.WithStart(100))
	if err != nil {
		log.Fatal(err)
	}
	placeOrder(fake)
	placeOrder(fake)
	// Output:
	// 100 <nil>
	// 101 <nil>
}
