import * as fns from 'date-fns';

const [from, to] = [fns.parseISO('2021-03-14T15:09:26Z'), fns.parse('2.1.2023', 'd.M.yyyy', new Date(0))];
for (const unit of ['Years', 'Months', 'Weeks', 'Days', 'BusinessDays', 'Hours', 'Minutes']) fns[`differenceIn${unit}`](fns[`add${unit}`](from, 3), to);
for (const unit of ['Year', 'Quarter', 'Month', 'Week', 'ISOWeek', 'Day']) fns[`startOf${unit}`](from), fns[`endOf${unit}`](to), fns[`isSame${unit}`](from, to);
fns.format(from, 'PPPPpppp'), fns.formatISO(from), fns.formatDistance(from, to), fns.formatDistanceStrict(from, to), fns.formatRelative(from, to), fns.formatDuration(fns.intervalToDuration({ start: from, end: to }));
fns.parseISO('2021'), fns.parseISO('2021-W05-2'), fns.parseISO('2021-03-14T10:00+02:00'), fns.parseJSON('2021-03-14T15:09:26.000Z'), fns.eachMonthOfInterval({ start: from, end: to });
fns.max([from, to]), fns.closestTo(from, [to]), fns.compareAsc(from, to), fns.getWeek(from), fns.set(from, { month: 1 }), fns.add(from, { days: 1 }), fns.roundToNearestMinutes(from);
fns.isValid(new Date('nonsense')), fns.isValid(fns.parseISO('nonsense')), fns.isMatch('31.2.2021', 'd.M.yyyy');
