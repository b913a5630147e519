package main

import (
	"net"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/kervan-vrp/kervan/coordinator"
)

const (
	jobProblem = "../../examples/tuesday.json"
	jobToken   = "sesame"
)

// startService runs a coordinator in memory and returns its address.
func startService(t *testing.T, config coordinator.Config) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	config.Listener, config.Token, config.Slots = listener, jobToken, 1
	var running sync.WaitGroup
	running.Go(func() {
		if err := coordinator.Run(t.Context(), config); err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(running.Wait)
	return "http://" + listener.Addr().String()
}

func TestJobsCommands(t *testing.T) {
	t.Setenv("KERVAN_SERVER", startService(t, coordinator.Config{}))
	kervan(t, "jobs", "list").exits(exitFailure).warns("token")
	t.Setenv("KERVAN_TOKEN", jobToken)
	submit := []string{"jobs", "submit", jobProblem, "--iterations", "2000", "--name", "tonight", "--idempotency-key", "k"}
	id := strings.TrimSpace(kervan(t, submit...).exits(exitDone).stdout)
	kervan(t, append(submit, "--wait")...).exits(exitDone).prints(id, "Cost")
	kervan(t, append(submit, "--seed", "2")...).exits(exitBadInput).warns("Idempotency-Key")

	kervan(t, "jobs", "list", "--state", "done").exits(exitDone).prints(id, "tonight")
	kervan(t, "jobs", "status", id).exits(exitDone).prints("done", "Best cost")
	kervan(t, "jobs", "status", id, "--json").exits(exitDone).prints(`"state": "done"`)
	if plan := decodePlan(t, kervan(t, "jobs", "plan", id).exits(exitDone).stdout); len(plan.Routes) == 0 {
		t.Error("the plan has no routes")
	}
	out := filepath.Join(t.TempDir(), "plan.csv")
	kervan(t, "jobs", "plan", id, "--out", out).exits(exitDone)
	kervan(t, "check", jobProblem, out).exits(exitDone)
	kervan(t, "jobs", "delete", id).exits(exitDone)
	kervan(t, "jobs", "status", id).exits(exitBadInput).warns("no such job")

	long := kervan(t, "jobs", "submit", jobProblem, "--time-limit", "1h", "--skip", "proof").exits(exitDone)
	kervan(t, "jobs", "cancel", strings.TrimSpace(long.stdout)).exits(exitDone).prints("cancelled")
}

func TestBadServiceFlags(t *testing.T) {
	for line, want := range map[string]string{
		"worker":                           "needs --nats and --redis",
		"worker --nats a":                  "go together",
		"worker --nats a --redis http://b": "Redis URL",
		"worker --nats a --redis b --redis-ca absent":          "absent",
		"coordinator --tls-cert cert.pem":                      "tls-key",
		"coordinator --listen 127.0.0.1:0 --osrm x":            "OSRM",
		"coordinator --listen nonsense":                        "missing port",
		"coordinator --listen 127.0.0.1:99999":                 "invalid port",
		"coordinator --listen 127.0.0.1:0 --heartbeat 3ns":     "heartbeat",
		"coordinator --listen 127.0.0.1:0 --nats-creds absent": "absent",
		"worker --nats a --redis b --listen nonsense":          "missing port",
		"jobs lisst":                 "lisst",
		"jobs list --server ftp://a": "http://",
		"solve " + jobProblem + " --server a --nats b --redis c": "either --server",
	} {
		t.Run(line, func(t *testing.T) { kervan(t, strings.Fields(line)...).exits(exitBadInput).warns(want) })
	}
}
