package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"net"
	"net/url"
	"os"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/kervan-vrp/kervan/internal/files/outfile"
	"github.com/kervan-vrp/kervan/internal/ui/console"
	"github.com/kervan-vrp/kervan/internal/vroom"
	"github.com/kervan-vrp/kervan/internal/vroom/dropin"
	"github.com/kervan-vrp/kervan/pkg/pipeline"
)

// vroomName is the command, and also a name under which the binary runs it alone.
const vroomName = "vroom"

// maxRequestBytes is the limit on any file of a problem.
const maxRequestBytes = 512 << 20

type vroomFlags struct {
	input, output, router string
	hosts, ports          []string
	limit                 float64
	threads, explore      uint16
	options               vroom.Options
	roadMap               mapFlags
}

func newVroomCommand() *cobra.Command {
	var f vroomFlags
	cmd := &cobra.Command{
		Use:   vroomName + " [JSON]",
		Short: "Answer a request in VROOM's JSON, with VROOM's flags",
		Long: `Answer a request in VROOM's JSON, as VROOM does. It is read from -i, or else the argument,
or else standard input. A link to this program that is named vroom runs this command.

The exit status is the answer's code: 0 done, 1 internal error, 2 bad input, 3 routing error.`,
		Example: `  kervan vroom -i request.json -o answer.json -l 10
  kervan vroom -g -a car:osrm.internal -p car:5000 -i request.json
  kervan vroom -g --map region.osm.pbf -i request.json`,
		Version: releaseVersion(),
		RunE: func(cmd *cobra.Command, args []string) error {
			answer, err := f.answer(cmd, args)
			if err != nil {
				return f.fail(cmd, err)
			}
			return f.write(cmd, answer)
		},
	}
	cmd.SetVersionTemplate("vroom 1.15.0 (kervan {{.Version}})\n")
	cmd.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return f.fail(cmd, vroom.Errorf(vroom.InputError, "%v", err))
	})
	flags := cmd.Flags()
	flags.StringVarP(&f.input, "input", "i", "", "read the request from this `file`")
	flags.StringVarP(&f.output, "output", "o", "", "write the answer to this `file`, not to standard output")
	flags.Float64VarP(&f.limit, "limit", "l", 0, "most `seconds` for everything (default about as long as VROOM takes)")
	flags.Uint16VarP(&f.threads, "threads", "t", 4, "most `cores` to use")
	flags.Uint16VarP(&f.explore, "explore", "x", dropin.MaxExplore, "`level` of effort, from 0 to 5; each doubles it")
	flags.BoolVarP(&f.options.Geometry, "geometry", "g", false, "add each route's line on the roads, and distances")
	flags.BoolVarP(&f.options.ChooseETA, "choose-eta", "c", false, "time the vehicles' steps and list violations, in place of solving")
	flags.StringVarP(&f.router, "router", "r", "osrm", "routing `engine`; only osrm can be asked")
	flags.StringSliceVarP(&f.hosts, "host", "a", nil, "OSRM's `PROFILE:HOST`, perhaps with a path (default car:localhost)")
	flags.StringSliceVarP(&f.ports, "port", "p", nil, "OSRM's `PROFILE:PORT` (default car:5000)")
	f.roadMap.register(cmd, "take roads from this .osm.pbf `file`, and ask no routing engine")
	// A program that calls VROOM may have no way to add a flag.
	fromEnvironment(flags, "map", "map-cache")
	return cmd
}

func (f *vroomFlags) answer(cmd *cobra.Command, args []string) (*vroom.Answer, error) {
	call := dropin.Call{Began: time.Now(), Options: f.options, Router: dropin.OSRM(f.server), Solve: pipeline.Solve}
	if err := f.check(args); err != nil {
		return nil, vroom.Errorf(vroom.InputError, "%v", err)
	}
	call.Options.Explore, call.Options.Threads = new(int(f.explore)), min(int(f.threads), runtime.GOMAXPROCS(0))
	if cmd.Flags().Changed("limit") {
		call.Options.Limit = &f.limit
	}
	text, err := f.read(cmd, args)
	if err != nil {
		return nil, vroom.Errorf(vroom.InputError, "cannot read the request: %v", err)
	}
	if call.Request, err = dropin.Parse(f.input, text, maxRequestBytes); err != nil {
		return nil, err
	}
	progress := console.NewProgress(cmd.ErrOrStderr())
	defer progress.Clear()
	defer func() { console.Warn(progress, call.Request.Warnings) }()
	if f.roadMap.path != "" {
		file, err := f.roadMap.open(cmd, progress)
		if err != nil {
			return nil, vroom.Errorf(vroom.InputError, "%v", err)
		}
		call.Router = dropin.Map{Map: file}
	}
	return call.Answer(cmd.Context())
}

func (f *vroomFlags) check(args []string) error {
	if f.output != "" && !isDevice(f.output) {
		if err := outfile.Check(f.output); err != nil {
			f.output = "" // The answer that says so has to go somewhere.
			return err
		}
	}
	switch {
	case len(args) > 1:
		return fmt.Errorf("the argument %.40q is one too many", args[1])
	case f.limit < 0 || math.IsNaN(f.limit):
		return fmt.Errorf("the limit %v is not a number of seconds", f.limit)
	case !slices.Contains([]string{"", "osrm", "libosrm", "ors", "valhalla"}, f.router):
		return fmt.Errorf("the routing engine %.40q is not osrm, libosrm, ors or valhalla", f.router)
	}
	return nil
}

func (f *vroomFlags) read(cmd *cobra.Command, args []string) ([]byte, error) {
	source := cmd.InOrStdin()
	if f.input != "" {
		file, err := os.Open(f.input)
		if err != nil {
			return nil, err
		}
		defer func() { _ = file.Close() }()
		source = file
	} else if len(args) > 0 {
		source = strings.NewReader(args[0])
	}
	return io.ReadAll(io.LimitReader(source, maxRequestBytes+1))
}

// server returns the address that -a and -p give a profile.
func (f *vroomFlags) server(profile string) (string, error) {
	if f.router != "" && f.router != "osrm" {
		return "", vroom.Errorf(vroom.RoutingError, "Kervan cannot ask %s; use -r osrm, or put matrices in the request", f.router)
	}
	host, port := forProfile(f.hosts, profile), forProfile(f.ports, profile)
	if host == "" && port == "" && profile != "car" {
		return "", vroom.Errorf(vroom.InputError, "the profile %.40q has no matrix and no server; name one with -a and -p", profile)
	}
	host, path, _ := strings.Cut(host, "/")
	address := url.URL{Scheme: "http", Host: net.JoinHostPort(cmp.Or(strings.Trim(host, "[]"), "localhost"), cmp.Or(port, "5000"))}
	if port == "443" {
		address.Scheme = "https"
	}
	return address.JoinPath(path, "table/v1", profile).String(), nil
}

// forProfile returns the last of the values, each PROFILE:VALUE or a bare one for car, that is the profile's.
func forProfile(values []string, profile string) (found string) {
	for _, given := range values {
		name, value, named := strings.Cut(given, ":")
		if !named {
			name, value = "car", given
		}
		if name == profile {
			found = value
		}
	}
	return found
}

func (f *vroomFlags) write(cmd *cobra.Command, answer any) error {
	encode := func(w io.Writer) error { return json.NewEncoder(w).Encode(answer) }
	if !isDevice(f.output) {
		return writeTo(cmd, cmp.Or(f.output, standardStream), encode)
	}
	device, err := os.OpenFile(f.output, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return errors.Join(encode(device), device.Close())
}

// isDevice tells of a pipe or the like, which VROOM writes to and which cannot be replaced as a file is.
func isDevice(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir() && !info.Mode().IsRegular()
}

// fail writes an error as the answer, and returns it with its code as the exit status.
func (f *vroomFlags) fail(cmd *cobra.Command, err error) error {
	failure := vroom.FailureOf(err)
	return statusError{errors.Join(failure, f.write(cmd, failure)), failure.Code}
}
