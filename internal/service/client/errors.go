package client

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"

	"github.com/kervan-vrp/kervan/internal/service/api"
)

// Refusal is an error that the service answered with.
type Refusal struct {
	Status int
	Detail string
}

func (r *Refusal) Error() string { return r.Detail }

func refusalOf(response *http.Response) *Refusal {
	var fault struct{ Detail string }
	// A proxy's error page has no detail.
	_ = json.NewDecoder(io.LimitReader(response.Body, 1<<20)).Decode(&fault)
	return &Refusal{response.StatusCode, cmp.Or(fault.Detail, "the job service answered "+response.Status)}
}

// transient tells whether the same request may work later.
func transient(err error) bool {
	refusal, answered := errors.AsType[*Refusal](err)
	return !answered || refusal.Status >= http.StatusBadGateway && refusal.Status != http.StatusInsufficientStorage
}

func notFound(err error) bool {
	refusal, answered := errors.AsType[*Refusal](err)
	return answered && refusal.Status == http.StatusNotFound
}

// knowsNoRoads recognises the words with which earlier releases refuse that part of a form.
func knowsNoRoads(err error) bool {
	refusal, answered := errors.AsType[*Refusal](err)
	return answered && strings.Contains(refusal.Detail, fmt.Sprintf("the part %q is unknown", api.RoadsPart))
}

type failedJob struct{ api.Job }

func (f failedJob) Error() string { return fmt.Sprintf("job %s failed: %s", f.ID, f.Job.Error) }

// Failure returns an error if the job has failed.
func Failure(job api.Job) error {
	if job.State == api.Failed {
		return failedJob{job}
	}
	return nil
}

// BadInput tells whether an error lies with what the user gave.
func BadInput(err error) bool {
	if refusal, ok := errors.AsType[*Refusal](err); ok {
		switch refusal.Status {
		case http.StatusBadRequest, http.StatusNotFound, http.StatusRequestEntityTooLarge, http.StatusUnprocessableEntity:
			return true
		}
	}
	failed, ok := errors.AsType[failedJob](err)
	return ok && failed.BadInput
}
