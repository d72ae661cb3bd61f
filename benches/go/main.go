// rimeid beside other Go generators. Prints one JSON line a measurement; see benches/report.
package main

import (
	"encoding/binary"
	"fmt"
	"log"
	"slices"
	"time"

	"github.com/bwmarrin/snowflake"
	"github.com/google/uuid"
	"github.com/rs/xid"

	"rimeid"
)

const (
	// With the warm-up, below the 4,096 IDs of a tick, so that no generator waits.
	burst  = 3000
	warmUp = 100
	rounds = 301
)

// A subject draws count IDs in run. Outside the timing, distinct checks the last burst.
type subject struct {
	kind, name string
	run        func(count int)
	distinct   func() bool
}

func newSubject[T comparable](kind, name string, fill func([]T)) subject {
	slots := make([]T, burst)
	return subject{kind, name, func(count int) { fill(slots[:count]) }, func() bool {
		seen := make(map[T]bool, burst)
		for _, id := range slots {
			seen[id] = true
		}
		return len(seen) == burst
	}}
}

func each[T comparable](kind, name string, next func() T) subject {
	return newSubject(kind, name, func(slots []T) {
		for i := range slots {
			slots[i] = next()
		}
	})
}

// compare takes the subjects in turn, so that a slow spell of the machine falls on all of them.
func compare(subjects ...subject) {
	samples := make([][]float64, len(subjects))
	for range rounds {
		for i, s := range subjects {
			time.Sleep(2 * time.Millisecond)
			s.run(warmUp)
			start := time.Now()
			s.run(burst)
			samples[i] = append(samples[i], float64(time.Since(start))/burst)
			if s.name == "rimeid" && !s.distinct() {
				log.Fatalf("%s repeated an ID", s.kind)
			}
		}
	}
	for i, s := range subjects {
		slices.Sort(samples[i])
		report(s.kind, s.name, "ns", samples[i][rounds/2])
	}
}

func sustained(generator *rimeid.Generator) {
	const ids = 3 * 4_096_000
	start, last := time.Now(), rimeid.ID(0)
	for range ids {
		id := must(generator.NextID())
		if id <= last {
			log.Fatal("an ID did not rise")
		}
		last = id
	}
	report("sustained", "rimeid", "per_second", ids/time.Since(start).Seconds())
}

func report(kind, name, unit string, value float64) {
	fmt.Printf(`{"language":"Go","case":%q,"subject":%q,%q:%.2f}`+"\n", kind, name, unit, value)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// parseNothing hands over a Parts in the way that Parse does, and works none of it out.
func parseNothing(id rimeid.ID) (parts rimeid.Parts, err error) {
	err = fillIn(&parts, id)
	return
}

//go:noinline
func fillIn(parts *rimeid.Parts, id rimeid.ID) error {
	parts.ID, parts.Timestamp = id, someMoment
	parts.Node, parts.Datacenter, parts.Worker, parts.Sequence = 1, 0, 1, int(id)
	return nil
}

var someMoment = time.Now().UTC()

func main() {
	const peer = "bwmarrin/snowflake"
	ours, theirs := must(rimeid.NewGenerator(rimeid.WithNode(1))), must(snowflake.NewNode(1))
	if ours.Status().Scope != rimeid.ScopeHost {
		log.Fatal("there is no usable state folder")
	}
	texts := must(rimeid.NewTextGenerator())
	ourID, theirID := must(ours.NextID()), theirs.Generate()
	low := func(id [16]byte) uint64 { return binary.BigEndian.Uint64(id[8:]) }

	compare(
		each("next_id", "rimeid", func() rimeid.ID { return must(ours.NextID()) }),
		each("next_id", peer, func() snowflake.ID { return theirs.Generate() }),
		each("next_id_string", "rimeid", func() string { return must(ours.NextIDString()) }),
		each("next_id_string", peer, func() string { return theirs.Generate().String() }),
		newSubject("batch", "rimeid", func(slots []rimeid.ID) { must(0, ours.Fill(slots)) }),
		each("batch", peer, func() snowflake.ID { return theirs.Generate() }),
		each("parse", "rimeid", func() int64 {
			ourID++
			parts, err := ours.Parse(ourID)
			if err != nil {
				panic(err)
			}
			return parts.Timestamp.UnixMilli() + int64(parts.Node+parts.Sequence)
		}),
		each("parse", peer, func() int64 {
			theirID++
			return theirID.Time() + theirID.Node() + theirID.Step()
		}),
		each("floor", "rimeid", func() int64 {
			ourID++
			parts, err := parseNothing(ourID)
			if err != nil {
				panic(err)
			}
			return parts.Timestamp.UnixMilli() + int64(parts.Node+parts.Sequence)
		}),
		each("uuid7", "rimeid", func() uint64 { return low(must(rimeid.UUID7())) }),
		each("uuid7", "google/uuid", func() uint64 { return low(must(uuid.NewV7())) }),
		each("text_id", "rimeid", func() string { return must(texts.NextID("")) }),
		each("text_id", "rs/xid", func() string { return xid.New().String() }),
	)
	sustained(ours)
}
