//go:build cgo

package rimeid_test

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"rimeid"
)

// The kernel's word for what the core asks the processor.
var hasSteadyCounter = runtime.GOARCH == "arm64" ||
	runtime.GOARCH == "amd64" && bytes.Contains(must(os.ReadFile("/proc/cpuinfo")), []byte(" nonstop_tsc"))

// roomy is a layout whose ticks don't fill.
func roomy(tick time.Duration) rimeid.Option {
	return rimeid.WithLayout(must(rimeid.NewLayout("default",
		rimeid.WithTimeBits(38), rimeid.WithNodeBits(4), rimeid.WithSequenceBits(22), rimeid.WithTick(tick))))
}

func crossesIntoC(work func()) bool {
	before := runtime.NumCgoCall()
	work()
	return runtime.NumCgoCall() != before
}

// drawInGo draws until an ID needs no call into C, so that the next is unlikely to.
func drawInGo(t *testing.T, draw func() (rimeid.ID, error)) (id rimeid.ID) {
	t.Helper()
	for range 10_000 {
		if !crossesIntoC(func() { id = must(draw()) }) {
			same(t, hasSteadyCounter, true)
			return id
		}
	}
	if hasSteadyCounter {
		t.Fatal("every draw crossed into C")
	}
	return id
}

func TestDrawsAndParsesStayInGo(t *testing.T) {
	for _, shared := range []bool{true, false} {
		g := generator(t, rimeid.WithShared(shared))
		drawInGo(t, g.NextID)
		drawInGo(t, g.TryNextID)
	}
	drawInGo(t, rimeid.NextID)
	same(t, string(must(program(t, "parse in Go").Output())), "true 7 INVALID_ID")
}

func init() {
	programs["parse in Go"] = func() {
		parts := must(rimeid.Parse(1))
		inC := crossesIntoC(func() { parts = must(rimeid.Parse(7 << 12)) })
		fmt.Print(!inC, parts.Node, " ", errorOf(rimeid.Parse(-1)).(*rimeid.Error).Code)
	}
}

func TestAnOpenTickEndsAtClose(t *testing.T) {
	for range 100 {
		g := generator(t, roomy(100*time.Millisecond))
		last := drawInGo(t, g.NextID)
		g.Close()
		fails(t, errorOf(g.NextID()), rimeid.ErrClosed, "")
		fails(t, errorOf(g.TryNextID()), rimeid.ErrClosed, "")
		status := g.Status()
		same(t, status.LastID, last)
		same(t, status.Errors, 2)
	}
}

func TestAnOpenTickEndsWithItsTime(t *testing.T) {
	g := generator(t, roomy(time.Millisecond))
	for range 50 {
		drawInGo(t, g.NextID)
		time.Sleep(2 * time.Millisecond)
		before := time.Now().Truncate(time.Millisecond)
		made := must(g.Parse(must(g.NextID()))).Timestamp
		if made.Before(before) || made.After(time.Now()) {
			t.Fatalf("an ID drawn at %v is dated %v", before, made)
		}
	}
}

func TestAnOpenTickEndsAtARestore(t *testing.T) {
	inEachStore(t, func(t *testing.T, coordinator string) {
		g := generator(t, rimeid.WithCoordinator(coordinator), roomy(20*time.Millisecond))
		for range 8 {
			before := must(g.Parse(drawInGo(t, g.NextID))).Node
			rimeid.AfterRestore()
			after := must(g.Parse(must(g.NextID()))).Node
			same(t, after != before && g.Node() == after, true)
		}
	})
}

// drawDuring has goroutines draw without a pause while work runs, and returns a sample of the IDs.
func drawDuring(t *testing.T, g *rimeid.Generator, work func()) []rimeid.ID {
	var isOver atomic.Bool
	drawn := make([][]rimeid.ID, 3)
	inParallel(len(drawn)+1, func(index int) {
		if index == len(drawn) {
			defer isOver.Store(true)
			work()
			return
		}
		for last := rimeid.ID(0); !isOver.Load(); {
			id, err := g.NextID()
			if errors.Is(err, rimeid.ErrLeaseLost) {
				continue
			}
			if err != nil || id <= last {
				t.Errorf("after %v came %v, %v", last, id, err)
				return
			}
			// Two that start one tick over would both use its first numbers.
			if last = id; must(g.Parse(id)).Sequence < 64 {
				drawn[index] = append(drawn[index], id)
			}
		}
	})
	return slices.Concat(drawn...)
}

func TestDrawsFollowOneLeaseToTheNext(t *testing.T) {
	inEachStore(t, func(t *testing.T, coordinator string) {
		g := generator(t, rimeid.WithCoordinator(coordinator), roomy(time.Millisecond))
		distinct(t, drawDuring(t, g, func() {
			for range 5 {
				for drawn := g.Status().IDs; g.Status().IDs < drawn+10_000 && !t.Failed(); {
					time.Sleep(time.Millisecond)
				}
				rimeid.ReleaseLeases()
			}
		}))
		same(t, must(g.Parse(drawInGo(t, g.NextID))).Node, g.Node())
	})
}

func TestDrawsFollowAReplacedStateFile(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("RIMEID_STATE_DIR", folder)
	g := generator(t)
	var others []rimeid.ID
	ours := drawDuring(t, g, func() {
		for range 3 {
			for _, file := range must(filepath.Glob(folder + "/*.state")) {
				same(t, os.Remove(file), nil)
			}
			for _, text := range strings.Fields(string(must(program(t, "many").Output()))) {
				others = append(others, must(rimeid.ParseID(text)))
			}
		}
	})
	same(t, len(others), 150_000)
	distinct(t, append(ours, others...))
	// On the first file's word, which has stood still since, no draw could stay in Go.
	drawInGo(t, g.NextID)
}

// On a busy machine goroutines mostly take turns, so this goes on until two have really raced.
func TestGoroutinesThatRaceForTheWordGetDistinctIDs(t *testing.T) {
	const goroutines, each = 2, 100_000
	g := generator(t, roomy(time.Second))
	ids := make([]rimeid.ID, goroutines*each)
	for overtaken, end := 0, time.Now().Add(15*time.Second); overtaken < 5000 && time.Now().Before(end); {
		inParallel(goroutines, func(index int) {
			for i := range each {
				ids[index*each+i] = must(g.NextID())
			}
		})
		for i, id := range ids[1:] {
			if id != ids[i]+1 {
				overtaken++
			}
		}
		slices.Sort(ids)
		if repeats := len(ids) - len(slices.Compact(ids)); repeats > 0 {
			t.Fatalf("%d IDs came twice", repeats)
		}
	}
}

func TestStatusCountsTheDrawsOfGoAndOfC(t *testing.T) {
	const goroutines, each = 4, 20_000
	g := generator(t, roomy(time.Millisecond))
	ids := make([]rimeid.ID, goroutines*each)
	inParallel(goroutines, func(index int) {
		mine := ids[index*each:][:each]
		for i := range mine[:each-100] {
			mine[i] = must(g.NextID())
		}
		must(0, g.Fill(mine[each-100:]))
	})
	distinct(t, ids)
	same(t, g.Status().IDs, goroutines*each)
	same(t, drawInGo(t, g.NextID), g.Status().LastID)
	same(t, must(g.NextIDs(2))[1], g.Status().LastID)
}

// randomLayout is in the second half of its life, so in 64 bits its IDs are negative.
func randomLayout(dice *rand.Rand) *rimeid.Layout {
	timeBits, tick := 28+dice.IntN(6), time.Duration(1+dice.IntN(4))*time.Millisecond
	sequenceBits := 1 + dice.IntN(min(32, 64-timeBits))
	widest := min(32, 64-timeBits-sequenceBits)
	nodeBits := []int{0, widest, widest, dice.IntN(widest + 1)}[dice.IntN(4)]
	return must(rimeid.NewLayout("default",
		rimeid.WithTimeBits(timeBits), rimeid.WithNodeBits(nodeBits), rimeid.WithSequenceBits(sequenceBits),
		rimeid.WithDatacenterBits(dice.IntN(nodeBits+1)), rimeid.WithSequenceAboveNode(dice.IntN(2) == 0),
		rimeid.WithTick(tick), rimeid.WithEpoch(time.Now().Add(-tick<<(timeBits-1)-time.Second))))
}

// Compose and IsValidRelaxed are the core's own, so they check what Go assembles and splits.
func TestGoAgreesWithTheCoreInAnyLayout(t *testing.T) {
	dice := rand.New(rand.NewPCG(1, 2))
	for range 60 {
		layout := randomLayout(dice)
		info := layout.Info()
		node := dice.IntN(info.MaxNode + 1)
		g := generator(t, rimeid.WithLayout(layout), rimeid.WithNode(node), rimeid.WithShared(false))

		start := time.Now().Add(-info.Tick)
		var ids []rimeid.ID
		for range min(info.MaxSequence+1, 100) {
			ids = append(ids, must(g.NextID()), must(g.NextID()), must(g.NextIDs(1))[0], must(g.NextID()))
		}
		distinct(t, ids)
		same(t, slices.IsSortedFunc(ids, func(a, b rimeid.ID) int { return cmp.Compare(uint64(a), uint64(b)) }), true)
		same(t, drawInGo(t, g.NextID), g.Status().LastID)
		for _, id := range ids {
			parts := must(g.Parse(id))
			same(t, parts.Node == node && parts.Timestamp.After(start) && !parts.Timestamp.After(time.Now()), true)
		}

		bits := info.TimeBits + info.NodeBits + info.SequenceBits
		highest := uint64(math.MaxUint64) >> (64 - bits)
		ids = append(ids, 0, -1, rimeid.ID(highest), rimeid.ID(highest+1))
		for range 100 {
			ids = append(ids, rimeid.ID(dice.Uint64()>>dice.IntN(20)))
		}
		for _, id := range ids {
			parts, err := layout.Parse(id)
			if !layout.IsValidRelaxed(id) {
				fails(t, err, rimeid.ErrInvalidID, "too large")
				continue
			}
			same(t, must(layout.Compose(must(parts, err).Timestamp, parts.Node, parts.Sequence)), id)
			workers := 1 << (info.NodeBits - info.DatacenterBits)
			same(t, [2]int{parts.Datacenter, parts.Worker}, [2]int{parts.Node / workers, parts.Node % workers})
		}
		if t.Failed() {
			t.Fatalf("in %+v", info)
		}
	}
}
