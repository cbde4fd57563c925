/* What the user must know of an audit that found nothing. */
#pragma once

#include "harness/audit/audit.h"

/* Of strings, which the array owns: a sentence for each thing that the audit left uncovered. */
GPtrArray *audit_notes(const Description *description, const AuditReport *report);
