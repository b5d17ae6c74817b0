package session

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"auricle/experiments/trial"
	"auricle/internal/fault"
	"auricle/internal/publish"
	"auricle/internal/store"
	"auricle/stimuli/audiofile"
)

// Bundle is all the sounds of a page, for one response. For each sound, in the order of the
// view's, it has the audio file's length and the padding's, as big-endian 32-bit numbers,
// then the file, then that many zeros. A length of 0 stands for an earlier sound, and the
// second number is then that sound's index.
type Bundle struct{ parts []part }

type part struct {
	length, padding int
	repeats         int // an earlier part's index, if the length is 0
	send            func(context.Context, io.Writer) error
}

const partHeader = 8

// Pages with up to this many sounds have them padded to one length. There the total would
// otherwise give the answer away, such as whether X repeats A or B. Larger pages hold the
// same sounds for every subject, so their total says nothing, and they send each sound once.
const paddedUpTo = 3

// Sounds returns the bundle of a session's current page, or its next.
func (s Service) Sounds(ctx context.Context, token string, page int) (Bundle, error) {
	session, study, err := s.upcoming(ctx, token, page)
	if err != nil {
		return Bundle{}, err
	}
	if session.Entry == store.ByLab {
		return Bundle{}, fault.New(fault.Conflict, "a rig plays this session's sounds")
	}
	var b Bundle
	if synthesiser, ok := study.Step(*session.Page).Step.(trial.Synthesiser); ok {
		b.parts, err = fresh(synthesiser, *session.Page, study)
	} else {
		b.parts, err = s.stored(ctx, *session.Page, study)
	}
	if len(b.parts) <= paddedUpTo {
		longest := 0
		for _, p := range b.parts {
			longest = max(longest, p.length)
		}
		for i, p := range b.parts {
			b.parts[i].padding = longest - p.length
		}
	}
	return b, err
}

// stored checks every sound before the first is sent.
func (s Service) stored(ctx context.Context, page trial.Page, study *publish.Study) (parts []part, stopped error) {
	for i, sound := range page.Sounds {
		first := slices.IndexFunc(page.Sounds, func(o trial.Sound) bool { return o.Stimulus == sound.Stimulus })
		if first < i && len(page.Sounds) > paddedUpTo {
			parts = append(parts, part{repeats: first, send: func(context.Context, io.Writer) error { return nil }})
			continue
		}
		stimulus, ok := study.Manifest.Find(sound.Stimulus)
		if !ok {
			return nil, fmt.Errorf("version %d of %s has no stimulus %v", study.Version, study.ID, sound.Stimulus)
		}
		if err := s.Ready(ctx, study, stimulus); errors.Is(err, publish.ErrUnplayable) {
			stopped = err // the others are checked too, so that the console lists all that the page lacks
		} else if err != nil {
			return nil, err
		}
		hash := stimulus.Served
		parts = append(parts, part{length: stimulus.ServedBytes, send: func(ctx context.Context, w io.Writer) error { return s.Audio.Send(ctx, w, hash) }})
	}
	return parts, stopped
}

func fresh(synthesiser trial.Synthesiser, page trial.Page, study *publish.Study) ([]part, error) {
	var parts []part
	for _, signal := range synthesiser.Synthesise(page, study.Manifest.SampleRate) {
		data, err := audiofile.EncodeFLAC(signal)
		if err != nil {
			return nil, err
		}
		parts = append(parts, part{length: len(data), send: func(_ context.Context, w io.Writer) error {
			_, err := w.Write(data)
			return err
		}})
	}
	return parts, nil
}

// Size is the bundle's length in bytes.
func (b Bundle) Size() int {
	size := 0
	for _, p := range b.parts {
		size += partHeader + p.length + p.padding
	}
	return size
}

// Send writes the bundle, one block at a time. It stops short of the end of a damaged sound.
func (b Bundle) Send(ctx context.Context, w io.Writer) error {
	for _, p := range b.parts {
		header := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, uint32(p.length)), uint32(p.padding+p.repeats))
		if _, err := w.Write(header); err != nil {
			return err
		}
		if err := p.send(ctx, w); err != nil {
			return err
		}
		for left := p.padding; left > 0; left -= len(zeros) {
			if _, err := w.Write(zeros[:min(left, len(zeros))]); err != nil {
				return err
			}
		}
	}
	return nil
}

var zeros [32 << 10]byte

// Unbundle returns the audio files in a bundle.
func Unbundle(data []byte) ([][]byte, error) {
	var files [][]byte
	for len(data) > 0 {
		if len(data) < partHeader {
			return nil, errCutShort
		}
		length, padding := int64(binary.BigEndian.Uint32(data)), int64(binary.BigEndian.Uint32(data[4:]))
		data = data[partHeader:]
		if length == 0 && padding < int64(len(files)) {
			files = append(files, files[padding])
			continue
		}
		if length+padding > int64(len(data)) {
			return nil, errCutShort
		}
		files, data = append(files, data[:length]), data[length+padding:]
	}
	return files, nil
}

var errCutShort = errors.New("the sounds arrived cut short")
