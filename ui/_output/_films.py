"""Writing images as an MP4 or a GIF, one at a time, so that a long film needs little memory."""

import shutil
import subprocess
from collections.abc import Iterable
from contextlib import suppress
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile

from PIL.Image import Image

from swarm3d._errors import InputError
from swarm3d._writing import replacing

USUAL_SIZE = {".mp4": (1280, 720), ".gif": (800, 450)}
USUAL_FPS = {".mp4": 30, ".gif": 20}
MOST_FPS = {".mp4": 120, ".gif": 50}  # browsers slow down a GIF that is any faster
# H.264 as every player takes it, with the colours of HD video.
_MP4 = (
    "-vf scale=out_color_matrix=bt709,format=yuv420p -c:v libx264 -preset fast -crf 18 "
    "-colorspace bt709 -color_primaries bt709 -color_trc bt709 -movflags +faststart -f mp4"
)
_LOSSLESS = "-c:v libx264rgb -qp 0 -preset ultrafast -f nut"
# An ordered dither stays put from frame to frame, so only what moves is stored again.
_GIF = "-lavfi paletteuse=dither=bayer:bayer_scale=5:diff_mode=rectangle -loop 0 -f gif"


def check_film(out: Path, size: tuple[int, int], fps: float) -> None:
    if (suffix := out.suffix.lower()) not in MOST_FPS:
        raise InputError(f"{out}: a film is an MP4 or a GIF. End its name with .mp4 or .gif.")
    if not 1 <= fps <= MOST_FPS[suffix]:
        raise InputError(f"fps: {fps:g} is out of range. Use 1 to {MOST_FPS[suffix]} for {suffix}.")
    if suffix == ".mp4" and (size[0] % 2 or size[1] % 2):
        raise InputError(f"size: an MP4 cannot be {size[0]}x{size[1]}. Use even numbers.")
    _find_ffmpeg()


def write_film(images: Iterable[Image], out: Path, *, fps: float, colours: int = 256) -> int:
    """Whole or not at all, and returns the number of frames. A GIF has up to `colours`."""
    rest = iter(images)
    if (first := next(rest, None)) is None:
        raise InputError(f"{out}: there is nothing to film. Choose a longer time.")
    check_film(out, first.size, fps)
    raw = f"-f rawvideo -pix_fmt rgb24 -s {first.width}x{first.height} -r {fps} -i pipe:"
    frames = (_pixels(image, first.size) for image in chain([first], rest))
    with replacing(out) as draft:
        draft.touch()  # fails here, with a plain cause, where nothing can be written
        if out.suffix.lower() == ".mp4":
            return _ffmpeg(out, [*raw.split(), *_MP4.split(), f"file:{draft}"], frames)
        # The palette is made from all frames, so they are kept until the last is known.
        with TemporaryDirectory(prefix="swarm3d-") as folder:
            film, palette = f"file:{folder}/film.nut", f"file:{folder}/palette.png"
            count = _ffmpeg(out, [*raw.split(), *_LOSSLESS.split(), film], frames)
            choose = f"-vf palettegen=max_colors={colours} -update 1"
            _ffmpeg(out, ["-i", film, *choose.split(), palette])
            _ffmpeg(out, ["-i", film, "-i", palette, *_GIF.split(), f"file:{draft}"])
        return count


def _pixels(image: Image, size: tuple[int, int]) -> bytes:
    if image.size != size:
        raise ValueError(f"a film's images must be of one size, not {size} and {image.size}")
    return image.convert("RGB").tobytes()


def _find_ffmpeg() -> str:
    if (program := shutil.which("ffmpeg")) is None:
        raise InputError(
            "A film needs the program ffmpeg, which is not on the PATH. Install it with "
            "'sudo apt-get install ffmpeg', 'brew install ffmpeg' or 'winget install ffmpeg'."
        )
    return program


def _ffmpeg(out: Path, arguments: list[str], frames: Iterable[bytes] = ()) -> int:
    command = [_find_ffmpeg(), "-y", "-nostdin", "-v", "error", *arguments]
    count = 0
    with TemporaryFile() as log:
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=log, stderr=log)
        assert process.stdin is not None
        try:
            with suppress(BrokenPipeError):  # it has failed, and says why
                for frame in frames:
                    process.stdin.write(frame)
                    count += 1
                process.stdin.close()
            process.wait()
        finally:
            process.kill()
            process.wait()
            with suppress(OSError):
                process.stdin.close()
        log.seek(0)
        said = log.read().decode(errors="replace").strip().partition("\n")[0]
    if process.returncode or "No space left" in said:
        cause = said or f"ffmpeg ended with status {process.returncode}"
        raise InputError(f"{out}: the film could not be written ({cause}). Check the disk's space.")
    return count
