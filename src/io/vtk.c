#include "io/vtk.h"

#include <inttypes.h>

enum { HIDDEN_CELL = 32 }; /* vtkDataSetAttributes::HIDDENCELL */

static void begin_file(FILE *stream, const char *type) {
    const union {
        uint16_t word;
        uint8_t first_byte;
    } one = {1};
    fprintf(stream,
            "<?xml version=\"1.0\"?>\n"
            "<VTKFile type=\"%s\" version=\"1.0\" byte_order=\"%s\" header_type=\"UInt64\">\n",
            type, one.first_byte ? "LittleEndian" : "BigEndian");
}

static uint64_t number_bytes(const lw_stored_block *block, int components, bool is_double) {
    return (uint64_t)block->width * block->height * components * (is_double ? 8 : 4);
}

static uint64_t cell_count(const lw_stored_block *block) {
    return (uint64_t)(block->width - 1) * (block->height - 1);
}

/* In the appended data, each array follows its length in bytes. */
static void declare_array(FILE *stream, const char *type, const char *name, int components,
                          uint64_t bytes, uint64_t *offset) {
    fprintf(stream,
            "<DataArray type=\"%s\" Name=\"%s\" NumberOfComponents=\"%d\" format=\"appended\" "
            "offset=\"%" PRIu64 "\"/>\n",
            type, name, components, *offset);
    *offset += sizeof bytes + bytes;
}

static void write_header(FILE *stream, const lw_vtk_piece *piece) {
    const lw_stored *stored = piece->stored;
    const lw_stored_block *block = piece->block;
    uint64_t offset = 0;
    char extent[64];
    snprintf(extent, sizeof extent, "0 %d 0 %d 0 0", block->width - 1, block->height - 1);
    begin_file(stream, "StructuredGrid");
    fprintf(stream, "<StructuredGrid WholeExtent=\"%s\">\n<Piece Extent=\"%s\">\n", extent, extent);
    for (int f = 0; f < stored->field_count; f++) {
        const lw_stored_field *field = &stored->fields[f];
        if (!(field->kind & piece->kinds))
            continue;
        if (offset == 0) /* ParaView colours by the first field */
            fprintf(stream, "<PointData Scalars=\"%s\">\n", field->name);
        declare_array(stream, piece->double_fields ? "Float64" : "Float32", field->name, 1,
                      number_bytes(block, 1, piece->double_fields), &offset);
    }
    if (offset > 0)
        fputs("</PointData>\n", stream);
    if (block->has_roles) {
        fputs("<CellData>\n", stream);
        declare_array(stream, "UInt8", "vtkGhostType", 1, cell_count(block), &offset);
        fputs("</CellData>\n", stream);
    }
    fputs("<Points>\n", stream);
    declare_array(stream, piece->double_points ? "Float64" : "Float32", "Points", 3,
                  number_bytes(block, 3, piece->double_points), &offset);
    fputs("</Points>\n</Piece>\n</StructuredGrid>\n<AppendedData encoding=\"raw\">\n_", stream);
}

/* Holes are written as zero, so that they stay out of the colour range. */
static lw_status write_field(FILE *stream, const lw_vtk_piece *piece, const lw_stored_field *field,
                             float *narrow, lw_error *error) {
    const lw_stored_block *block = piece->block;
    const uint64_t bytes = number_bytes(block, 1, piece->double_fields);
    double *values = piece->stored->bands[0];
    fwrite(&bytes, sizeof bytes, 1, stream);
    for (int first = 0, rows; first < block->height && !ferror(stream); first += rows) {
        rows = lw_rows_from(first, block->width, block->height);
        const int count = rows * block->width;
        LW_TRY(
            lw_stored_read(piece->stored, block, field, piece->record, first, rows, values, error));
        for (int n = 0; block->has_roles && n < count; n++)
            if (values[n] == NC_FILL_DOUBLE)
                values[n] = 0;
        if (piece->double_fields) {
            fwrite(values, sizeof *values, count, stream);
            continue;
        }
#pragma omp simd
        for (int n = 0; n < count; n++)
            narrow[n] = (float)values[n];
        fwrite(narrow, sizeof *narrow, count, stream);
    }
    return LW_OK;
}

static lw_status write_blanks(FILE *stream, const lw_vtk_piece *piece, uint8_t *flags,
                              lw_error *error) {
    const lw_stored_block *block = piece->block;
    const uint64_t bytes = cell_count(block);
    double *roles = piece->stored->bands[0];
    fwrite(&bytes, sizeof bytes, 1, stream);
    for (int first = 0, rows; first < block->height - 1 && !ferror(stream); first += rows) {
        rows = lw_rows_from(first, block->width, block->height - 1);
        LW_TRY(lw_stored_read_mesh(piece->stored, block, "role", first, rows + 1, roles, error));
        size_t count = 0;
        for (int row = 0; row < rows; row++)
            for (int i = 0; i < block->width - 1; i++)
                flags[count++] = lw_is_blank_cell(roles + row * block->width + i, block->width)
                                     ? HIDDEN_CELL
                                     : 0;
        fwrite(flags, 1, count, stream);
    }
    return LW_OK;
}

static lw_status write_points(FILE *stream, const lw_vtk_piece *piece, void *buffer,
                              lw_error *error) {
    const lw_stored_block *block = piece->block;
    const uint64_t bytes = number_bytes(block, 3, piece->double_points);
    double *x = piece->stored->bands[0], *y = piece->stored->bands[1], *wide = buffer;
    float *narrow = buffer;
    fwrite(&bytes, sizeof bytes, 1, stream);
    for (int first = 0, rows; first < block->height && !ferror(stream); first += rows) {
        rows = lw_rows_from(first, block->width, block->height);
        const int count = rows * block->width;
        LW_TRY(lw_stored_read_mesh(piece->stored, block, "x", first, rows, x, error));
        LW_TRY(lw_stored_read_mesh(piece->stored, block, "y", first, rows, y, error));
        for (int n = 0; piece->double_points && n < count; n++)
            wide[3 * n] = x[n], wide[3 * n + 1] = y[n], wide[3 * n + 2] = 0;
        for (int n = 0; !piece->double_points && n < count; n++)
            narrow[3 * n] = (float)x[n], narrow[3 * n + 1] = (float)y[n], narrow[3 * n + 2] = 0;
        fwrite(buffer, piece->double_points ? sizeof *wide : sizeof *narrow, 3 * count, stream);
    }
    return LW_OK;
}

static lw_status write_piece(FILE *stream, const void *context, lw_error *error) {
    const lw_vtk_piece *piece = context;
    const lw_stored *stored = piece->stored;
    write_header(stream, piece);
    for (int f = 0; f < stored->field_count; f++)
        if (stored->fields[f].kind & piece->kinds)
            LW_TRY(write_field(stream, piece, &stored->fields[f], stored->output, error));
    if (piece->block->has_roles)
        LW_TRY(write_blanks(stream, piece, stored->output, error));
    LW_TRY(write_points(stream, piece, stored->output, error));
    fputs("\n</AppendedData>\n</VTKFile>\n", stream);
    return LW_OK;
}

lw_status lw_vtk_write_piece(const char *path, const lw_vtk_piece *piece, lw_error *error) {
    return lw_file_write(path, write_piece, piece, error);
}

static void write_escaped(FILE *stream, const char *text) {
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        if (*c == '"' || *c == '&' || *c == '<' || *c == '>' || *c < ' ')
            fprintf(stream, "&#%d;", *c);
        else
            fputc(*c, stream);
    }
}

static lw_status write_collection(FILE *stream, const void *context, lw_error *error) {
    const lw_vtk_collection *collection = context;
    (void)error;
    begin_file(stream, "Collection");
    fputs("<Collection>\n", stream);
    for (size_t record = 0; record < collection->count; record++)
        for (int block = 0; block < collection->block_count; block++) {
            fprintf(stream, "<DataSet timestep=\"%.15g\" part=\"%d\" file=\"",
                    collection->times[record], block);
            write_escaped(stream, collection->name(collection->stem, record, block).text);
            fputs("\"/>\n", stream);
        }
    fputs("</Collection>\n</VTKFile>\n", stream);
    return LW_OK;
}

lw_status lw_vtk_write_collection(const char *path, const lw_vtk_collection *collection,
                                  lw_error *error) {
    return lw_file_write(path, write_collection, collection, error);
}
