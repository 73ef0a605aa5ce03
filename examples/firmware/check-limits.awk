# awk -v core=CORE -f check-limits.awk limits.txt FIGURES
# Prints each figure beside its limit, and fails if one is over, or lacks the other.
function complain(message) {
    print "FAILED: " message
    failed = 1
}
/^(#|$)/ { next }
FNR == NR {
    if ($1 == "figure")
        for (i = 2; i <= NF; i++) { if ($i == core) column = i }
    else
        limit[$1] = $column
    next
}
{
    name = $1
    if (sub(/^worst\.fano_budget_/, "", name)) {
        bound = limit["worst.fano_a"] + limit["worst.fano_b"] * name
        seen["worst.fano_a"] = seen["worst.fano_b"] = 1
    } else if (name in limit) {
        bound = limit[name]
        seen[name] = 1
    } else {
        complain(name " has no limit")
        next
    }
    printf "%-34s %9d  at most %9d%s\n", $1, $2, bound, ($2 > bound + 0 ? "  OVER" : "")
    over += $2 > bound + 0
}
END {
    for (name in limit) if (!(name in seen)) complain(name " was not measured")
    if (over) complain(over " figures of " core " are over their limits")
    exit failed
}
