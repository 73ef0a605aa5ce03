# awk -v core=CORE -f check-limits.awk limits.txt FIGURES
# Prints each figure beside its limit, and fails if one is over, or lacks the other.
function complain(message) {
    print "FAILED: " message
    failed = 1
}
/^#/ && FNR != NR { print }
/^(#|$)/ { next }
FNR == NR {
    if ($1 == "figure")
        for (i = 2; i <= NF; i++) { if ($i == core) column = i }
    else
        limit[$1] = $column
    next
}
{
    if (!($1 in limit)) {
        complain($1 " has no limit")
        next
    }
    bound = limit[$1]
    seen[$1] = 1
    printf "%-34s %9d  at most %9d%s\n", $1, $2, bound, ($2 > bound + 0 ? "  OVER" : "")
    over += $2 > bound + 0
}
END {
    for (name in limit) if (!(name in seen)) complain(name " was not measured")
    if (over) complain(over " figures of " core " are over their limits")
    exit failed
}
