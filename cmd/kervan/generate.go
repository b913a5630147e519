package main

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/kervan-vrp/kervan/internal/files/outfile"
	"github.com/kervan-vrp/kervan/internal/generate"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap"
	"github.com/kervan-vrp/kervan/internal/ui/console"
	"github.com/kervan-vrp/kervan/pkg/formats"
	"github.com/kervan-vrp/kervan/pkg/models"
)

type generateFlags struct {
	orders  int
	seed    uint64
	path    string
	returns bool
	roadMap mapFlags
}

func newGenerateCommand() *cobra.Command {
	var f generateFlags
	cmd := &cobra.Command{
		Use:   "generate",
		Short: "Make a synthetic retail problem",
		Long: `Make a synthetic retail problem as JSON: stores in towns, a mixed fleet and windows.
Every order can be served, and the same flags give the same problem.`,
		Example: `  kervan generate --orders 10000 --seed 7 --out retail.json
  kervan generate --orders 500 --map region.osm.pbf --out region.json`,
		Args: arguments(),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := f.check(); err != nil {
				return badInput(err)
			}
			problem, err := f.problem(cmd)
			if err != nil {
				return err
			}
			return writeTo(cmd, f.path, func(w io.Writer) error { return formats.WriteProblem(w, problem) })
		},
	}
	cmd.Flags().IntVar(&f.orders, "orders", 100, "number of orders")
	cmd.Flags().Uint64Var(&f.seed, "seed", 1, "seed of the problem")
	cmd.Flags().BoolVar(&f.returns, "returns", false, "add returns and reloads, and make a tenth of the orders shipments")
	cmd.Flags().StringVarP(&f.path, "out", "o", standardStream, "JSON `file` to write, or - for standard output")
	f.roadMap.register(cmd, "put the depot and the stores on the streets of this .osm.pbf `file`")
	return cmd
}

func (f *generateFlags) check() error {
	if f.orders < 1 || f.orders > models.MaxOrders {
		return fmt.Errorf("--orders is %d, but must be from 1 to %d", f.orders, models.MaxOrders)
	}
	if f.path == standardStream {
		return nil
	}
	if extension := filepath.Ext(f.path); extension != "" && !strings.EqualFold(extension, ".json") {
		return fmt.Errorf("cannot write %s: a generated problem is JSON, so name a .json file", f.path)
	}
	if sameFile(f.path, f.roadMap.path) {
		return fmt.Errorf("cannot write %s: it would replace the map", f.path)
	}
	return outfile.Check(f.path)
}

func (f *generateFlags) problem(cmd *cobra.Command) (*models.Problem, error) {
	switch {
	case f.roadMap.path != "":
		return f.onMap(cmd)
	case f.returns:
		return generate.RetailWithReturns(f.orders, f.seed), nil
	}
	return generate.Retail(f.orders, f.seed), nil
}

func (f *generateFlags) onMap(cmd *cobra.Command) (*models.Problem, error) {
	progress := console.NewProgress(cmd.ErrOrStderr())
	defer progress.Clear()
	file, err := f.roadMap.open(cmd, progress)
	if err != nil {
		return nil, err
	}
	router, err := file.Router(cmd.Context(), roadmap.Profile{})
	if err != nil {
		return nil, mapError(err)
	}
	console.Warn(progress, file.Warnings())
	return generate.OnMap(router, f.orders, f.seed, f.returns), nil
}
