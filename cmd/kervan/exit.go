package main

import "errors"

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

func exitStatus(err error) int {
	if chosen, ok := errors.AsType[statusError](err); ok {
		return chosen.status
	}
	return exitFailure
}
