package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"github.com/kervan-vrp/kervan/internal/files/drawn"
	"github.com/kervan-vrp/kervan/internal/files/outfile"
	"github.com/kervan-vrp/kervan/internal/files/tabular"
	"github.com/kervan-vrp/kervan/internal/roads/shape"
	"github.com/kervan-vrp/kervan/internal/ui/console"
	"github.com/kervan-vrp/kervan/pkg/formats"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// outputs are the paths that a plan is written to.
type outputs []string

const outputsUsage = "write the plan to a .json, .csv, .xlsx, .geojson, .html or .sol `file`, or - for JSON on standard output; repeatable"

func (o *outputs) register(cmd *cobra.Command) {
	cmd.Flags().StringArrayVarP((*[]string)(o), "out", "o", nil, outputsUsage)
}

// check refuses, before any work is done, a path that cannot be written or that holds one of the inputs.
func (o outputs) check(inputs ...string) error {
	for i, path := range o {
		if _, err := formats.FormatOf(path); err != nil {
			return badInput(err)
		}
		if slices.Contains(o[:i], path) {
			return badInput(fmt.Errorf("%s is named twice as an output", path))
		}
		if path == standardStream {
			continue
		}
		if slices.ContainsFunc(inputs, func(input string) bool { return overwrites(path, input) }) {
			return badInput(fmt.Errorf("cannot write %s: it would replace the input", path))
		}
		if err := outfile.Check(path); err != nil {
			return badInput(err)
		}
	}
	return nil
}

// overwrites tells whether path is the input, or one of the tables in an input folder.
func overwrites(path, input string) bool {
	if !sameFile(filepath.Dir(path), input) {
		return sameFile(path, input)
	}
	var files []string
	entries, _ := os.ReadDir(input) // Reading the problem reports the error.
	for _, entry := range entries {
		files = append(files, entry.Name())
	}
	return tabular.IsTable(filepath.Base(path), files)
}

func sameFile(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}

// write goes on after a failure, so that one full disk does not cost the other copies.
// Files that need no shapes come first, so that they are safe while those are fetched.
func (o outputs) write(cmd *cobra.Command, problem *models.Problem, plan *models.Plan, draw drawer) error {
	drawing := sync.OnceValue(func() *shape.Drawing {
		// Ctrl-C gives up the shapes, and not the files.
		ctx, stop := untilSignal(cmd.Context())
		defer stop()
		d := draw(ctx, problem, plan)
		if d != nil && d.Note != "" {
			console.Warn(cmd.ErrOrStderr(), []string{d.Note})
		}
		return d
	})
	var failures []error
	for _, withMap := range []bool{false, true} {
		for _, path := range o {
			format, _ := formats.FormatOf(path) // check has passed it.
			if drawn.HasMap(format) == withMap {
				failures = append(failures, writeTo(cmd, path, func(w io.Writer) error { return drawn.WritePlan(w, format, problem, plan, drawing) }))
			}
		}
	}
	return errors.Join(failures...)
}

func writeTo(cmd *cobra.Command, path string, fill func(io.Writer) error) error {
	if path == standardStream {
		return fill(cmd.OutOrStdout())
	}
	return outfile.Write(path, fill)
}

// summaryStream keeps the summary out of a plan on standard output.
func (o outputs) summaryStream(cmd *cobra.Command) io.Writer {
	if slices.Contains(o, standardStream) {
		return cmd.ErrOrStderr()
	}
	return cmd.OutOrStdout()
}

// announce names the files that were written.
func (o outputs) announce(w io.Writer) {
	if files := slices.DeleteFunc(slices.Clone(o), func(path string) bool { return path == standardStream }); len(files) > 0 {
		fmt.Fprintf(w, "\nWrote %s\n", strings.Join(files, ", "))
	}
}

// deliver writes the plan and its summary, and returns the error that gives the command its exit status.
func (o outputs) deliver(cmd *cobra.Command, problem *models.Problem, plan *models.Plan, draw drawer) error {
	err := o.write(cmd, problem, plan, draw)
	// The problem's own notes were printed when it got its roads.
	console.Warn(cmd.ErrOrStderr(), slices.DeleteFunc(slices.Clone(plan.Notes), func(note string) bool { return slices.Contains(problem.Notes, note) }))
	summary := o.summaryStream(cmd)
	console.Summary(summary, problem, plan)
	if err != nil {
		return err
	}
	o.announce(summary)
	return incomplete(plan)
}
