// Command orders uses database/sql, with a Snowflake as the primary key.
package main

import (
	"database/sql"
	"fmt"
	"log"
	"os"
	"time"

	_ "github.com/jackc/pgx/v5/stdlib"

	"rimeid"
)

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	ids, err := rimeid.NewGenerator()
	if err != nil {
		return err
	}
	defer ids.Close()
	db, err := sql.Open("pgx", os.Getenv("DATABASE_URL"))
	if err != nil {
		return err
	}
	defer db.Close()

	if _, err := db.Exec("CREATE TABLE IF NOT EXISTS orders (id BIGINT PRIMARY KEY, item TEXT)"); err != nil {
		return err
	}
	// A rimeid.ID is a driver.Valuer and an sql.Scanner.
	id, err := ids.NextID()
	if err != nil {
		return err
	}
	if _, err := db.Exec("INSERT INTO orders VALUES ($1, $2)", id, "tea"); err != nil {
		return err
	}

	low, high, err := ids.Layout().Bounds(time.Now().Add(-time.Hour), time.Now())
	if err != nil {
		return err
	}
	rows, err := db.Query("SELECT id, item FROM orders WHERE id BETWEEN $1 AND $2 ORDER BY id", low, high)
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		var item string
		if err := rows.Scan(&id, &item); err != nil {
			return err
		}
		fmt.Println(id, item)
	}
	return rows.Err()
}
