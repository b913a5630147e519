package main

import (
	"context"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/kervan-vrp/kervan/internal/roads/osrm"
	"github.com/kervan-vrp/kervan/internal/roads/shape"
	"github.com/kervan-vrp/kervan/internal/roads/source"
	"github.com/kervan-vrp/kervan/internal/ui/console"
	"github.com/kervan-vrp/kervan/pkg/models"
)

const osrmProfileUsage = "the OSRM server for one profile, as `NAME=URL`; repeatable"

// roadFlags name a command's source of roads.
type roadFlags struct {
	osrmURL, osrmCache string
	osrmProfiles       map[string]string
	file               mapFlags
	// source is set by fill, and stays nil if none is named.
	source   *source.Source
	progress *console.Progress
	// onMap is the time that fill spent on a map.
	onMap time.Duration
}

func (f *roadFlags) register(cmd *cobra.Command) {
	f.file.register(cmd, "take distances and times from the OpenStreetMap extract in this .osm.pbf `file`")
	flags := cmd.Flags()
	flags.StringVar(&f.osrmURL, "osrm", "", "take distances and times from the OSRM server at this `URL`")
	flags.StringToStringVar(&f.osrmProfiles, "osrm-profile", nil, osrmProfileUsage)
	flags.StringVar(&f.osrmCache, "osrm-cache", "", "`folder` for OSRM's answers, or \"\" for none (default kervan/osrm in the user's cache)")
}

func (f *roadFlags) given() bool {
	return f.osrmURL != "" || len(f.osrmProfiles) > 0 || f.file.path != ""
}

// fill gives a problem the roads of the source, if one is named, and prints any warnings.
func (f *roadFlags) fill(cmd *cobra.Command, problem *models.Problem) error {
	if !f.given() {
		return nil
	}
	if began := time.Now(); f.file.path != "" {
		defer func() { f.onMap = time.Since(began) }()
	}
	progress := console.NewProgress(cmd.ErrOrStderr())
	defer progress.Clear()
	f.progress = progress
	if err := f.open(cmd, progress); err != nil {
		return err
	}
	warnings, err := f.source.Fill(cmd.Context(), problem)
	console.Warn(progress, append(warnings, f.source.OSRM.Unused(problem)...))
	if source.BadInput(err) {
		return badInput(err)
	}
	return err
}

func (f *roadFlags) open(cmd *cobra.Command, progress *console.Progress) (err error) {
	f.source = &source.Source{OSRM: osrm.Options{
		URL: f.osrmURL, Profiles: f.osrmProfiles, CacheDir: cacheFolder(cmd, "osrm-cache", "osrm"),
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

// draw is a drawer. It may be the first to need a map's roads, whose preparing shows progress.
func (f *roadFlags) draw(ctx context.Context, problem *models.Problem, plan *models.Plan) *shape.Drawing {
	if f.source == nil {
		return nil
	}
	defer f.progress.Clear()
	return f.source.Draw(ctx, problem, plan)
}

// clockStart returns when a command's time began to run. The default limit allows for no map, so it leaves that time out.
func (f *roadFlags) clockStart(began time.Time, limit time.Duration) time.Time {
	if limit == 0 {
		return began.Add(f.onMap)
	}
	return began
}

// cacheFolder returns what a flag says or, if it was left out, a folder of the user's cache.
func cacheFolder(cmd *cobra.Command, flag, name string) string {
	if cache, err := os.UserCacheDir(); err == nil && !cmd.Flags().Changed(flag) {
		return filepath.Join(cache, "kervan", name)
	}
	return cmd.Flags().Lookup(flag).Value.String()
}
