package main

import (
	"fmt"
	"io"
	"log"
	"os"
	"strconv"
	"strings"

	"rimeid"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	must(rimeid.NextID())
	fmt.Fprintln(os.Stderr, "ready")
	must(io.ReadAll(os.Stdin))
	lines := make([]string, must(strconv.Atoi(os.Args[1])))
	for index := range lines {
		lines[index] = must(rimeid.NextID()).String()
	}
	fmt.Println(strings.Join(lines, "\n"))
}
