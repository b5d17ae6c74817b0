package labs

import (
	"archive/zip"
	"bytes"
	"context"
	"io"
	"strings"

	"auricle/internal/agent/protocol"
	"auricle/internal/blobs"
	"auricle/internal/fault"
	"auricle/internal/store"
	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/dsp"
)

// MaxResponseBytes holds a minute of stereo noise at 96 kHz.
const MaxResponseBytes = 64 << 20

// File returns a file of one of a rig's sessions. No other file exists for that rig.
func (s Service) File(ctx context.Context, rigID int64, hash string) ([]byte, error) {
	data, err := s.DB.RigFile(ctx, rigID, hash)
	if err == nil && data == nil {
		return s.Audio.Get(ctx, hash)
	}
	return data, err
}

// Receive keeps a rig's recording with the subject who sits in it.
func (s Service) Receive(ctx context.Context, rig store.Rig, hash string, data []byte) error {
	if blobs.Hash(data) != hash || len(data) == 0 {
		return fault.New(fault.Invalid, "the file does not have the hash that it was sent under")
	}
	if rig.SessionID == 0 || rig.HandedOver {
		return fault.New(fault.Conflict, "no subject is being measured on this rig")
	}
	return s.DB.AddSeatFile(ctx, rig.SessionID, hash, data)
}

// keep stores audio with a subject.
func (s Service) keep(ctx context.Context, seat store.Seat, wav []byte) (hash string, err error) {
	hash = blobs.Hash(wav)
	return hash, s.DB.AddSeatFile(ctx, seat.ID, hash, wav)
}

func (s Service) keepSignal(ctx context.Context, seat store.Seat, signal audio.Signal) (protocol.Hash, error) {
	var wav bytes.Buffer
	if err := audiofile.WriteWAV(&wav, signal); err != nil {
		return "", err
	}
	hash, err := s.keep(ctx, seat, wav.Bytes())
	return protocol.Hash(hash), err
}

// Download returns one of a subject's responses as WAV.
func (s Service) Download(ctx context.Context, seat store.Seat, name string) ([]byte, error) {
	has, err := s.hashes(ctx, seat)
	if err != nil {
		return nil, err
	}
	if has[name] == "" {
		return nil, fault.New(fault.NotFound, "%s has no measurement called %q", seat.Subject, name)
	}
	return s.File(ctx, seat.RigID, has[name])
}

// FileName is what a measurement is called in an archive.
func FileName(measurement string) string {
	return strings.NewReplacer("/", "_", `\`, "_").Replace(measurement) + ".wav"
}

// WriteArchive writes all of a subject's responses as a zip of NAME.wav files.
func (s Service) WriteArchive(ctx context.Context, w io.Writer, seat store.Seat) error {
	measurements, err := s.DB.Measurements(ctx, seat.ID)
	if err != nil {
		return err
	}
	archive := zip.NewWriter(w)
	for _, m := range measurements {
		data, err := s.File(ctx, seat.RigID, m.Hash)
		if err != nil {
			return err
		}
		entry, err := archive.CreateHeader(&zip.FileHeader{Name: FileName(m.Name), Modified: m.SavedAt})
		if err == nil {
			_, err = entry.Write(data)
		}
		if err != nil {
			return err
		}
	}
	return archive.Close()
}

// Upload sets a response from an audio file, converted to the rig's rate, and starts the subject's rendering.
func (s Service) Upload(ctx context.Context, seat store.Seat, name string, data []byte) error {
	if _, err := fault.Line("the name", name, 200); err != nil || !isMeasurement(name) {
		return fault.New(fault.Invalid, "subjects have no measurement called %q\n  fix: use hptf, isolation, or brir.NAME, external.NAME or open.NAME with a loudspeaker's name", name)
	}
	if seat.Frozen {
		return store.ErrFrozen
	}
	signal, err := audiofile.Decode(name, data)
	switch {
	case err != nil:
		return fault.New(fault.Invalid, "%w", err)
	case len(signal.Channels) != 2 && name != protocol.Electrical:
		return fault.New(fault.Invalid, "%s needs two channels, and this file has %d\n  fix: give the left ear, then the right", name, len(signal.Channels))
	case signal.Peak() == 0 || signal.Frames() > 30*signal.RateHz:
		return fault.New(fault.Invalid, "this file is silent or longer than 30 s\n  fix: give an impulse response")
	case signal.RateHz != seat.Rig.RateHz:
		if signal, _, err = dsp.ResampleResponse(signal, seat.Rig.RateHz); err != nil {
			return fault.New(fault.Invalid, "%w", err)
		}
	}
	hash, err := s.keepSignal(ctx, seat, signal)
	if err != nil {
		return err
	}
	changed := map[string]protocol.Hash{name: hash}
	if name == protocol.HPTF { // which is no longer the average of the seatings
		has, err := s.hashes(ctx, seat)
		if err != nil {
			return err
		}
		for n := 1; has[SeatingName(n)] != ""; n++ {
			changed[SeatingName(n)] = ""
		}
	}
	return s.DB.SaveMeasurements(ctx, seat.ID, changed, true, RenderJob{seat.ID})
}
