package main

import (
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/kervan-vrp/kervan/internal/roads/osrm"
	"github.com/kervan-vrp/kervan/internal/roads/source"
	"github.com/kervan-vrp/kervan/internal/ui/console"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// roadFlags name a command's source of roads.
type roadFlags struct {
	osrmURL, osrmCache string
	file               mapFlags
	// source is set by fill, and stays nil if none is named.
	source *source.Source
}

func (f *roadFlags) register(cmd *cobra.Command) {
	f.file.register(cmd, "take distances and times from the OpenStreetMap extract in this .osm.pbf `file`")
	flags := cmd.Flags()
	flags.StringVar(&f.osrmURL, "osrm", "", "take distances and times from the OSRM server at this `URL`")
	flags.StringVar(&f.osrmCache, "osrm-cache", "", "`folder` for OSRM's answers, or \"\" for none (default kervan/osrm in the user's cache)")
}

func (f *roadFlags) given() bool { return f.osrmURL != "" || f.file.path != "" }

// fill gives a problem the roads of the source, if one is named, and prints any warnings.
func (f *roadFlags) fill(cmd *cobra.Command, problem *models.Problem) error {
	if !f.given() {
		return nil
	}
	progress := console.NewProgress(cmd.ErrOrStderr())
	defer progress.Clear()
	if err := f.open(cmd, progress); err != nil {
		return err
	}
	warnings, err := f.source.Fill(cmd.Context(), problem)
	console.Warn(progress, warnings)
	if source.BadInput(err) {
		return badInput(err)
	}
	return err
}

func (f *roadFlags) open(cmd *cobra.Command, progress *console.Progress) (err error) {
	f.source = &source.Source{OSRM: osrm.Options{
		URL: f.osrmURL, CacheDir: cacheFolder(cmd, "osrm-cache", "osrm"),
		Progress: func(done, total int) { progress.Counting("road tiles", done, total) },
	}}
	switch {
	case f.file.path == "":
	case f.source.OSRM.HasServer():
		err = badInput(source.ErrBoth)
	default:
		f.source.Map, err = f.file.open(cmd, progress)
	}
	return err
}

// cacheFolder returns what a flag says or, if it was left out, a folder of the user's cache.
func cacheFolder(cmd *cobra.Command, flag, name string) string {
	if cache, err := os.UserCacheDir(); err == nil && !cmd.Flags().Changed(flag) {
		return filepath.Join(cache, "kervan", name)
	}
	return cmd.Flags().Lookup(flag).Value.String()
}
