package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/kervan-vrp/kervan/internal/roads/roadmap"
	"github.com/kervan-vrp/kervan/internal/ui/console"
)

// mapFlags name an OpenStreetMap extract.
type mapFlags struct{ path, cache string }

func (f *mapFlags) register(cmd *cobra.Command, usage string) {
	cmd.Flags().StringVar(&f.path, "map", "", usage)
	cmd.Flags().StringVar(&f.cache, "map-cache", "", "`folder` for prepared maps, or \"\" for none (default kervan/maps in the user's cache)")
}

// open checks the file. Its roads are prepared when they are first asked for, and progress shows that.
func (f *mapFlags) open(cmd *cobra.Command, progress *console.Progress) (*roadmap.Map, error) {
	options := roadmap.Options{CacheDir: cacheFolder(cmd, "map-cache", "maps"), Progress: func(step string, done float64) {
		progress.Counting(step, int(100*done), 100)
	}}
	file, err := roadmap.Open(cmd.Context(), f.path, options)
	return file, mapError(err)
}

func mapError(err error) error {
	if errors.Is(err, roadmap.ErrUnusable) {
		return badInput(err)
	}
	return err
}
