/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "builder.h"

#include <glib.h>
#include <string.h>

/* ORC's compiler keeps a variable for each value, and does not check that they fit. */
#define MAX_NODES (ORC_N_COMPILER_VARIABLES - ORC_VAR_T1)
#define NO_VARIABLE (-1)

typedef enum {
  NODE_CONSTANT,
  NODE_PARAM,
  NODE_LOAD,
  NODE_OPERATION,
  NODE_STORE, /* or an accumulation */
} NodeKind;

typedef struct HdrOrcNode {
  HdrOrcBuilder *builder;
  NodeKind kind;
  const char *opcode;
  HdrOrcValue x, y;
  int size;
  int array;     /* of a load or a store */
  int variable;  /* where the value is, once it has been computed */
  int uses_left; /* by instructions not yet emitted */
  uint32_t bits; /* of a constant */
} Node;

/* The size of each of the program's variables of one kind; 0 for one that is not used. */
typedef struct {
  int outputs[ORC_MAX_DEST_VARS], inputs[ORC_MAX_SRC_VARS], params[ORC_MAX_PARAM_VARS];
} Sizes;

struct HdrOrcBuilder {
  OrcProgram *program;
  OrcTarget *target;
  HdrOrcTraits traits;
  Node nodes[MAX_NODES];
  int n_nodes, n_constants;
  Sizes sizes;
  struct {
    int size;
    bool busy;
  } temporaries[ORC_MAX_TEMP_VARS];
};

static const char *const load_opcodes[] = { [1] = "loadb", [2] = "loadw", [4] = "loadl" };
static const char *const store_opcodes[] = { [1] = "storeb", [2] = "storew", [4] = "storel" };

/* ORC copies the name, and needs each to be different. */
#define NAME(prefix, index) ((const char[]){ prefix, (char) ('a' + (index)), 0 })

static bool
is_invariant (const Node *node)
{
  return node->kind == NODE_CONSTANT || node->kind == NODE_PARAM;
}

static HdrOrcValue
add_node (HdrOrcBuilder *b, Node node)
{
  g_assert (b->n_nodes < MAX_NODES);
  node.builder = b;
  if (!is_invariant (&node))
    node.variable = NO_VARIABLE;
  if (node.x)
    node.x->uses_left++;
  if (node.y)
    node.y->uses_left++;
  b->nodes[b->n_nodes] = node;
  return &b->nodes[b->n_nodes++];
}

HdrOrcBuilder *
hdr_orc_builder_of (HdrOrcValue value)
{
  return value->builder;
}

bool
hdr_orc_is_for_neon (const HdrOrcBuilder *b)
{
  return strcmp (orc_target_get_name (b->target), "neon") == 0;
}

static HdrOrcValue
add_load (HdrOrcBuilder *b, int array, int size)
{
  return add_node (
      b, (Node){ .kind = NODE_LOAD, .opcode = load_opcodes[size], .size = size, .array = array });
}

HdrOrcValue
hdr_orc_load_input (HdrOrcBuilder *b, int index, int size)
{
  b->sizes.inputs[index] = size;
  return add_load (b, ORC_VAR_S1 + index, size);
}

HdrOrcValue
hdr_orc_load_output (HdrOrcBuilder *b, int index)
{
  return add_load (b, ORC_VAR_D1 + index, sizeof (float));
}

HdrOrcValue
hdr_orc_load_output_word (HdrOrcBuilder *b, int index)
{
  return add_load (b, ORC_VAR_D1 + index, sizeof (int16_t));
}

HdrOrcValue
hdr_orc_param (HdrOrcBuilder *b, int index, int size)
{
  const int variable = ORC_VAR_P1 + index;

  g_assert (index < ORC_MAX_PARAM_VARS - b->traits.n_extra_constants);
  for (Node *node = b->nodes; node < b->nodes + b->n_nodes; node++)
    if (node->variable == variable)
      return node;
  b->sizes.params[index] = size;
  b->traits.has_word_params |= size == 2;
  return add_node (b, (Node){ .kind = NODE_PARAM, .size = size, .variable = variable });
}

static int
declare_constant (HdrOrcBuilder *b, uint32_t bits)
{
  const int index = b->n_constants++;

  if (index < ORC_MAX_CONST_VARS)
    return orc_program_add_constant (b->program, 4, (int) bits, NAME ('c', index));

  const int param = ORC_MAX_PARAM_VARS - 1 - b->traits.n_extra_constants;

  g_assert (param >= 0 && b->sizes.params[param] == 0);
  b->traits.extra_constants[b->traits.n_extra_constants++] = bits;
  return ORC_VAR_P1 + param;
}

HdrOrcValue
hdr_orc_constant (HdrOrcBuilder *b, uint32_t bits)
{
  for (Node *node = b->nodes; node < b->nodes + b->n_nodes; node++)
    if (node->kind == NODE_CONSTANT && node->bits == bits)
      return node;

  const int variable = declare_constant (b, bits);

  return add_node (
      b, (Node){ .kind = NODE_CONSTANT, .size = 4, .variable = variable, .bits = bits });
}

void
hdr_orc_store (int index, HdrOrcValue value)
{
  const char *opcode = store_opcodes[value->size];

  value->builder->sizes.outputs[index] = value->size;
  add_node (value->builder,
      (Node){ .kind = NODE_STORE, .opcode = opcode, .x = value, .array = ORC_VAR_D1 + index });
}

void
hdr_orc_accumulate (HdrOrcValue value)
{
  const int sum = orc_program_add_accumulator (value->builder->program, 4, "sum");

  add_node (
      value->builder, (Node){ .kind = NODE_STORE, .opcode = "accl", .x = value, .array = sum });
}

void
hdr_orc_use_rows (HdrOrcBuilder *b)
{
  orc_program_set_2d (b->program);
  b->traits.uses_rows = true;
}

HdrOrcValue
hdr_orc_op (const char *opcode, HdrOrcValue x, HdrOrcValue y)
{
  const int size = orc_opcode_find_by_name (opcode)->dest_size[0];

  return add_node (
      x->builder, (Node){ .kind = NODE_OPERATION, .opcode = opcode, .x = x, .y = y, .size = size });
}

static void
declare_variables (const HdrOrcBuilder *b)
{
  for (int i = 0; i < ORC_MAX_DEST_VARS && b->sizes.outputs[i] > 0; i++)
    orc_program_add_destination (b->program, b->sizes.outputs[i], NAME ('d', i));
  for (int i = 0; i < ORC_MAX_SRC_VARS && b->sizes.inputs[i] > 0; i++)
    orc_program_add_source (b->program, b->sizes.inputs[i], NAME ('s', i));
  /* A float travels as its bits. */
  for (int i = 0; i < ORC_MAX_PARAM_VARS; i++)
    orc_program_add_parameter (b->program, b->sizes.params[i] ?: 4, NAME ('p', i));
}

static int
take_temporary (HdrOrcBuilder *b, int size)
{
  int i = 0;

  while (b->temporaries[i].size > 0 && (b->temporaries[i].busy || b->temporaries[i].size != size)) {
    i++;
    g_assert (i < ORC_MAX_TEMP_VARS);
  }
  if (b->temporaries[i].size == 0)
    orc_program_add_temporary (b->program, size, NAME ('t', i));
  b->temporaries[i].size = size;
  b->temporaries[i].busy = true;
  return ORC_VAR_T1 + i;
}

/* True if this was the last use of a temporary. */
static bool
use (Node *node)
{
  if (!node || is_invariant (node) || --node->uses_left > 0)
    return false;
  node->builder->temporaries[node->variable - ORC_VAR_T1].busy = false;
  return true;
}

static bool
commutes (const char *opcode)
{
  return g_strv_contains (
      (const char *const[]){ "addf", "mulf", "addl", "andl", "orl", "xorl", NULL }, opcode);
}

static void
emit (Node *node)
{
  if (!node || node->variable != NO_VARIABLE)
    return;
  emit (node->x);
  emit (node->y);

  const bool x_ends = use (node->x), y_ends = use (node->y);
  /* SSE overwrites its first operand, and must copy one that lives on. */
  const bool swap = y_ends && !x_ends && commutes (node->opcode);
  const Node *first = swap ? node->y : node->x, *second = swap ? node->x : node->y;

  node->variable =
      node->kind == NODE_STORE ? node->array : take_temporary (node->builder, node->size);
  orc_program_append_2 (node->builder->program, node->opcode, 0, node->variable,
      first ? first->variable : node->array, second ? second->variable : 0, 0);
}

static void
emit_store (HdrOrcBuilder *b, Node *store)
{
  emit (store->x);
  for (Node *earlier = b->nodes; earlier < store; earlier++)
    if (earlier->kind == NODE_LOAD && earlier->array == store->array)
      emit (earlier);
  emit (store);
}

OrcProgram *
hdr_orc_build (const char *name, HdrOrcBuildFunc build, OrcTarget *target, HdrOrcTraits *traits)
{
  HdrOrcBuilder b = { .program = orc_program_new (), .target = target };

  orc_program_set_name (b.program, name);
  build (&b);
  declare_variables (&b);
  for (Node *node = b.nodes; node < b.nodes + b.n_nodes; node++)
    if (node->kind == NODE_STORE)
      emit_store (&b, node);
  *traits = b.traits;
  return b.program;
}
