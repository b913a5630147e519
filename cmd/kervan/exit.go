package main

import (
	"errors"

	"github.com/kervan-vrp/kervan/pkg/models"
)

const (
	exitDone       = 0
	exitFailure    = 1
	exitBadInput   = 2
	exitIncomplete = 3
)

// statusError is an error that picks its exit status.
type statusError struct {
	error
	status int
}

func (e statusError) Unwrap() error { return e.error }

// badInput blames an error on the user's flags or files. It leaves nil as it is.
func badInput(err error) error {
	if err == nil {
		return nil
	}
	return statusError{err, exitBadInput}
}

// incomplete returns the error for a plan that leaves a required order short, or nil.
func incomplete(plan *models.Plan) error {
	if plan.Status != models.Partial {
		return nil
	}
	return statusError{errors.New("not every required order is served in full"), exitIncomplete}
}

func exitStatus(err error) int {
	if chosen, ok := errors.AsType[statusError](err); ok {
		return chosen.status
	}
	if _, ok := errors.AsType[*models.InputError](err); ok {
		return exitBadInput
	}
	return exitFailure
}
