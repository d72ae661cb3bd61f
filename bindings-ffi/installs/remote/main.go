package main

import (
	"fmt"

	"rimeid/client"
)

func main() {
	_, err := client.New("http://localhost:8080")
	fmt.Println("built", err == nil)
}
