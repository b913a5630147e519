// Package api holds what the job service and its client say to each other.
package api

import "time"

// The states of a job.
const (
	Queued    = "queued"
	Running   = "running"
	Done      = "done"
	Failed    = "failed"
	Cancelled = "cancelled"
)

// States lists them all.
var States = []string{Queued, Running, Done, Failed, Cancelled}

// Finished tells whether a job in this state will change no more.
func Finished(state string) bool { return state != Queued && state != Running }

// The parts of a multipart submission.
const (
	ProblemPart = "problem"
	InitialPart = "initial"
	// RoadsPart holds what the client's own source of roads added to the problem.
	RoadsPart = "roads"
)

// The server-sent events of a job. Each carries a Job, and EndEvent is the last.
const (
	ProgressEvent = "progress"
	EndEvent      = "end"
)

// Job is a job as clients see it.
type Job struct {
	ID     string `json:"id"`
	Name   string `json:"name"`
	State  string `json:"state"`
	Orders int    `json:"orders"`
	// Options are the query parameters that would submit the job again.
	Options    map[string]string `json:"options"`
	CreatedAt  time.Time         `json:"created_at"`
	StartedAt  time.Time         `json:"started_at,omitzero"`
	FinishedAt time.Time         `json:"finished_at,omitzero"`
	ExpiresAt  time.Time         `json:"expires_at,omitzero"`
	Progress   Progress          `json:"progress"`
	// BestCost is nil until there is a plan.
	BestCost   *float64 `json:"best_cost"`
	PlanStatus string   `json:"plan_status,omitempty"`
	Routes     int      `json:"routes"`
	Unassigned int      `json:"unassigned"`
	Warnings   []string `json:"warnings"`
	// Notes are the best plan's, and tell of such things as a task that was given up.
	Notes []string `json:"notes"`
	Error string   `json:"error,omitempty"`
	// BadInput says that Error lies with the problem or its options.
	BadInput bool `json:"bad_input,omitempty"`
}

// Progress is as of a job's latest round.
type Progress struct {
	Stage            string  `json:"stage"`
	Round            int     `json:"round"`
	Done             float64 `json:"done"`
	ElapsedSeconds   float64 `json:"elapsed_seconds"`
	RemainingSeconds float64 `json:"remaining_seconds"`
}

// JobList is a page of jobs, newest first.
type JobList struct {
	Jobs []Job `json:"jobs"`
}

// Cluster is the workers and what waits for them.
type Cluster struct {
	// Mode is "cluster" or "memory".
	Mode  string `json:"mode"`
	Slots int    `json:"slots"`
	Busy  int    `json:"busy"`
	// Backlog counts the tasks that wait or run.
	Backlog     int      `json:"backlog"`
	QueuedJobs  int      `json:"queued_jobs"`
	RunningJobs int      `json:"running_jobs"`
	Workers     []Worker `json:"workers"`
}

// Worker is one worker process.
type Worker struct {
	ID    string `json:"id"`
	Slots int    `json:"slots"`
	Busy  int    `json:"busy"`
}
