package design

import (
	"fmt"
	"os"

	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/sofa"
)

// ReadResponses reads one impulse response from each audio file. They must share a sample
// rate, and no channel may be silent.
func ReadResponses(paths ...string) ([]audio.Signal, error) {
	responses := make([]audio.Signal, len(paths))
	for i, path := range paths {
		s, file, err := readAudioOrSOFA(path)
		if err != nil {
			return nil, err
		}
		if file != nil {
			return nil, oneDirectionError(path)
		}
		responses[i] = s
		if err := checkResponse(s, path, responses[0], paths[0]); err != nil {
			return nil, err
		}
	}
	return responses, nil
}

func checkResponse(s audio.Signal, path string, first audio.Signal, firstPath string) error {
	if err := s.CheckResponse(); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	if s.RateHz != first.RateHz {
		return fmt.Errorf("%s is at %d Hz but %s is at %d Hz\n  fix: convert it with: auricle convert %q OUT.wav --rate %[4]d --impulse-response",
			path, s.RateHz, firstPath, first.RateHz, path)
	}
	return nil
}

func oneDirectionError(path string) error {
	return fmt.Errorf("%s is a SOFA file, but one response is needed\n  fix: pick a direction with: auricle convert %[1]q OUT.wav --azimuth DEG --elevation DEG", path)
}

// readAudioOrSOFA returns a SOFA file if the content is one, and otherwise audio.
func readAudioOrSOFA(path string) (audio.Signal, *sofa.File, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return audio.Signal{}, nil, fmt.Errorf("%w\n  fix: give the path of an audio or SOFA file that you can read", err)
	}
	if sofa.Is(data) {
		file, err := sofa.Decode(path, data)
		return audio.Signal{}, file, err
	}
	s, err := audiofile.Decode(path, data)
	return s, nil, err
}
