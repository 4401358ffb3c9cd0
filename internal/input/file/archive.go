package file

// Containers with many members.

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/farsearch/farsearch/internal/input/workbook"
)

const tarMagicAt, tarHeadBytes = 257, 263

func isTar(head []byte) bool {
	return len(head) >= tarHeadBytes && begins("ustar\x00", "ustar ")(head[tarMagicAt:]) && bytes.IndexByte(head, 0) >= 0
}

func openTar(u *unpacking) error {
	archive := tar.NewReader(u.Reader)
	for {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		switch {
		case header.Typeflag == tar.TypeSymlink && !isHidden(header.Name):
			u.report(Notice{Err: u.Problem(0, fmt.Errorf("%q is a link, and is not followed", header.Name))})
		case header.FileInfo().Mode().IsRegular() && header.Size > 0:
			if !u.visit(header.Name, archive) {
				return nil
			}
		}
	}
}

// openZip needs the archive on disk, since its directory comes last.
func openZip(u *unpacking) error {
	if u.Plain != nil {
		return u.readZip(u.Plain, u.Size)
	}
	copied, err := os.CreateTemp("", "far-*.zip")
	if err != nil {
		return refusal{err}
	}
	defer func() {
		_ = copied.Close()
		_ = os.Remove(copied.Name())
	}()
	size, err := io.Copy(copied, u.Reader)
	if err != nil {
		return refusal{err}
	}
	return u.readZip(copied, size)
}

func (u *unpacking) readZip(source io.ReaderAt, size int64) error {
	archive, err := zip.NewReader(source, size)
	if err != nil {
		return err
	}
	for method, open := range zipMethods() {
		archive.RegisterDecompressor(method, open.forZip)
	}
	var total float64 // archive/zip holds each member to the size that it declares
	for _, member := range archive.File {
		total += float64(member.UncompressedSize64)
		if err := checkMember(source, member); err != nil {
			return err
		}
	}
	if total > freeBytes+maxRatio*float64(size) {
		return errUnpacksTooFar
	}
	if format := workbook.FormatOf(archive); format != workbook.Plain {
		u.format = string(format)
		return u.readWorkbook(archive)
	}
	for _, member := range archive.File {
		if strings.HasSuffix(member.Name, "/") {
			continue
		}
		content, err := member.Open()
		if err != nil {
			return err
		}
		if u.Plain != nil {
			u.consumed.Add(int64(min(member.CompressedSize64, uint64(size))))
		}
		going := u.visit(member.Name, content)
		_ = content.Close() // visit has met any damage
		if !going {
			break
		}
	}
	return nil
}

// zipMethods are those that are read, beyond storing and deflating. As a variable, it would link them into programs that read no file.
func zipMethods() map[uint16]decompressor {
	return map[uint16]decompressor{12: openBzip2, 93: openZstd, 95: openXz}
}

var otherZipMethods = map[uint16]string{9: "Deflate64", 14: "LZMA", 98: "PPMd"}

func (open decompressor) forZip(r io.Reader) io.ReadCloser {
	content, err := open(r)
	if err != nil {
		return io.NopCloser(failing{err})
	}
	return content
}

// checkMember returns an error if a member cannot be read, or if the directory is wrong about it.
func checkMember(source io.ReaderAt, member *zip.File) error {
	const encrypted = 1
	if member.Flags&encrypted != 0 {
		return refusef("the zip archive needs a password; unpack it first")
	}
	if member.Method != zip.Store && member.Method != zip.Deflate && zipMethods()[member.Method] == nil {
		method := cmp.Or(otherZipMethods[member.Method], fmt.Sprint("method ", member.Method))
		return refusef("the zip archive is packed with %s, which is not read; unpack it first", method)
	}
	dataAt, err := member.DataOffset()
	if err != nil {
		return err
	}
	const usualExtra, mostExtra = 1 << 8, 1 << 16
	if !hasHeader(source, dataAt, member.Name, usualExtra) && !hasHeader(source, dataAt, member.Name, mostExtra) {
		return fmt.Errorf("its directory names %.80q, and that member has another name", member.Name)
	}
	return nil
}

// hasHeader reports whether the header before a member's data has a name. No checksum covers
// the names, and a damaged one could hide its member, but a zip archive has each twice.
func hasHeader(source io.ReaderAt, dataAt int64, name string, mostExtra int) bool {
	const fixedBytes, nameLengthAt, extraLengthAt = 30, 26, 28
	before := make([]byte, min(dataAt, int64(fixedBytes+len(name)+mostExtra)))
	if _, err := source.ReadAt(before, dataAt-int64(len(before))); err != nil {
		return false
	}
	for extra := 0; fixedBytes+len(name)+extra <= len(before); extra++ {
		header := before[len(before)-extra-len(name)-fixedBytes:]
		nameLength := int(binary.LittleEndian.Uint16(header[nameLengthAt:]))
		extraLength := int(binary.LittleEndian.Uint16(header[extraLengthAt:]))
		if nameLength == len(name) && extraLength == extra && bytes.HasPrefix(header, []byte("PK\x03\x04")) {
			// Some programs write a folder's mark one way here, and the other way in the directory.
			own := string(header[fixedBytes:][:len(name)])
			return strings.ReplaceAll(own, `\`, "/") == strings.ReplaceAll(name, `\`, "/")
		}
	}
	return false
}

// readWorkbook passes on each sheet that is shown, as text.
func (u *unpacking) readWorkbook(archive *zip.Reader) error {
	sheets, err := workbook.Read(archive)
	if errors.Is(err, workbook.ErrTooLarge) || errors.Is(err, workbook.ErrOtherDocument) {
		return refusal{err}
	}
	if err != nil {
		return archiveError(u.format, err)
	}
	for _, sheet := range sheets {
		if sheet.Hidden {
			u.report(Notice{Err: u.Problem(0, fmt.Errorf("the sheet %q is hidden, and is passed over", sheet.Name))})
			continue
		}
		for _, cell := range sheet.Uncomputed {
			why := fmt.Errorf("cell %.20s of the sheet %q is a formula with no stored value, and is not read: %.900q; "+
				"open the workbook and save it again", cell.Name, sheet.Name, cell.Formula)
			u.report(Notice{Err: u.Problem(0, why), Loses: true})
		}
		if !u.visit("sheet "+strings.ReplaceAll(sheet.Name, "/", " "), bytes.NewReader(sheet.Text)) {
			break
		}
	}
	return nil
}
