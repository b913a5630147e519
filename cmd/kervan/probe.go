package main

import (
	"fmt"
	"net/http"
	"time"

	"github.com/spf13/cobra"
)

func newProbeCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "probe URL",
		Short:   "Check a service's health from a container that has no other tool",
		Long:    "Ask a service's /healthz or /readyz once. The exit status is 0 for HTTP 200, else 1.",
		Example: "  kervan probe http://127.0.0.1:8080/readyz",
		Args:    arguments("URL"),
		RunE: func(_ *cobra.Command, args []string) error {
			client := http.Client{Timeout: 2 * time.Second}
			response, err := client.Get(args[0])
			if err != nil {
				return err
			}
			defer func() { _ = response.Body.Close() }()
			if response.StatusCode != http.StatusOK {
				return fmt.Errorf("the service answered %s", response.Status)
			}
			return nil
		},
	}
}
