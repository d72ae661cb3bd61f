//go:build cgo && go1.25

package rimeid_test

import (
	"context"
	"crypto/rand"
	"os"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"rimeid"
)

// The default generator is built once in a process, so the bubble must be in a new one.
func TestWhatABubbleBuiltServesLaterTests(t *testing.T) {
	if os.Getenv("TEST_BUBBLES") == "" {
		child := program(t, "")
		child.Args = append(child.Args, "-test.run=^"+t.Name()+"$")
		child.Env = append(child.Env, "TEST_BUBBLES=1")
		if output, err := child.CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, output)
		}
		return
	}

	crowded := sync.OnceValue(func() *rimeid.Generator {
		return must(rimeid.NewGenerator(rimeid.WithLayout(must(rimeid.NewLayout("default", rimeid.WithSequenceBits(2))))))
	})
	hybrids := sync.OnceValue(func() *rimeid.HybridGenerator { return must(rimeid.NewHybridGenerator()) })
	draw := func(t *testing.T) {
		// More than a tick holds, and more callers than may wait in C.
		for range 10_000 {
			must(rimeid.NextID())
		}
		must(hybrids().NextIDs(10))
		g, ids := crowded(), make([]rimeid.ID, 200)
		inParallel(len(ids), func(index int) { ids[index] = must(g.NextID()) })
		distinct(t, ids)
	}
	synctest.Test(t, draw)
	draw(t)
	inParallel(3, func(index int) {
		if index == 0 {
			draw(t)
		} else {
			t.Run("beside others", func(t *testing.T) { synctest.Test(t, draw) })
		}
	})
}

func TestAContextFromOutsideABubbleStaysOutside(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	// It is fatal if the context's channel was made in the bubble.
	defer cancel()
	synctest.Test(t, func(t *testing.T) {
		g := must(rimeid.NewGeneratorContext(ctx, rimeid.WithCoordinator(os.Getenv("TEST_REDIS_URL")),
			rimeid.WithNamespace(rand.Text()), rimeid.WithFreshStore(true)))
		defer g.Close()
		// IDs follow the real clock, and the bubble's stands in the year 2000.
		same(t, must(g.Parse(must(g.NextID()))).Timestamp.After(time.Now().AddDate(20, 0, 0)), true)
	})
}
