//go:build cgo

package rimeid_test

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"rimeid"
)

// programs are what tests run as other processes, with this same binary.
var programs = map[string]func(){}

func TestMain(m *testing.M) {
	if name := os.Getenv("TEST_PROGRAM"); name != "" {
		programs[name]()
		// As any Go program ends. Under the race detector, a return would run C's exit handlers.
		syscall.Exit(0)
	}
	folder := must(os.MkdirTemp("", "rimeid-go"))
	defer os.RemoveAll(folder)
	os.Setenv("RIMEID_STATE_DIR", folder)
	m.Run()
}

// program runs after a wrapper such as with-clock, if one is given.
func program(t *testing.T, name string, wrapper ...string) *exec.Cmd {
	words := append(wrapper, must(os.Executable()))
	command := exec.CommandContext(t.Context(), words[0], words[1:]...)
	command.Env = append(os.Environ(), "TEST_PROGRAM="+name)
	return command
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func errorOf[T any](_ T, err error) error { return err }

func same[T comparable](t *testing.T, found, wanted T) {
	t.Helper()
	if found != wanted {
		t.Errorf("found %v, wanted %v", found, wanted)
	}
}

func fails(t *testing.T, err error, code rimeid.Code, words string) *rimeid.Error {
	t.Helper()
	var details *rimeid.Error
	wrapped := fmt.Errorf("wrapped: %w", err)
	if !errors.Is(wrapped, code) || !errors.As(wrapped, &details) || !strings.Contains(details.Message, words) {
		t.Fatalf("found %#v, wanted %s with %q", err, code, words)
	}
	return details
}

func distinct[T comparable](t *testing.T, ids []T) {
	t.Helper()
	seen := make(map[T]bool, len(ids))
	for _, id := range ids {
		if seen[id] {
			t.Fatalf("%v came twice", id)
		}
		seen[id] = true
	}
}

func generator(t *testing.T, options ...rimeid.Option) *rimeid.Generator {
	g := must(rimeid.NewGenerator(options...))
	t.Cleanup(func() { g.Close() })
	return g
}
